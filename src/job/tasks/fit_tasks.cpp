#include "job/tasks/fit_tasks.hpp"

#include <algorithm>
#include <cmath>

#include "inference/packing.hpp"
#include "job/likelihood/valid_region.hpp"
#include "rapidiff/inference/multistart.hpp"

namespace rapidiff::job {
namespace {

/// Half the gradient of chi2, J^T r. The common pulls add nothing to it, since they minimise chi2.
std::vector<double> half_gradient(Objective& objective, std::span<const double> x) {
  std::vector<double> residuals(objective.residual_count());
  std::vector<double> jacobian(inference::jacobian_size(objective));
  objective.evaluate(x, residuals, jacobian);
  std::vector<double> gradient(x.size());
  const double* entry = jacobian.data();
  for (std::size_t k = 0; k < x.size(); ++k) {
    const inference::Rows reached = objective.rows_of(k);
    for (std::size_t i = reached.first; i < reached.end; ++i) gradient[k] += residuals[i] * *entry++;
    entry += objective.coupling_count();
  }
  return gradient;
}

/// How the minimum x moves with the inputs u. The gradient stays zero, so dx/du = -C d(J^T r)/du.
std::vector<double> response_to_inputs(const Job& job, const GroupStage& stage, std::span<const double> x,
                                       const inference::Covariance& covariance) {
  const FitGroup& group = stage.group;
  if (group.inputs.empty()) return {};
  FitGroup whole = group;
  whole.inputs.clear();
  whole.unknowns.insert(whole.unknowns.end(), group.inputs.begin(), group.inputs.end());
  std::sort(whole.unknowns.begin(), whole.unknowns.end());
  Objective objective(job, stage.map, whole, {});

  std::vector<double> point = stage.map.initial();
  scatter(x, group.unknowns, point);
  scatter(stage.inputs, group.inputs, point);
  objective.adapt(gather(point, whole.unknowns));
  const auto gradient_at = [&](std::size_t input, double value) {
    std::vector<double> all = point;
    all[input] = value;
    scatter(half_gradient(objective, gather(all, whole.unknowns)), whole.unknowns, all);
    return gather(all, group.unknowns);
  };

  std::vector<double> response(x.size() * group.inputs.size(), 0.0);
  for (std::size_t j = 0; j < group.inputs.size(); ++j) {
    const std::size_t input = group.inputs[j];
    const Free& range = stage.map.unknowns()[input].free;
    const double step = 1e-3 * std::abs(point[input]) + 1e-6 * (range.max - range.min);
    const double high = std::min(point[input] + step, range.max);
    const double low = std::max(point[input] - step, range.min);
    const std::vector<double> above = gradient_at(input, high);
    const std::vector<double> below = gradient_at(input, low);
    for (std::size_t k = 0; k < x.size(); ++k) {
      for (std::size_t l = 0; l < x.size(); ++l) {
        response[k * group.inputs.size() + j] -= covariance(k, l) * (above[l] - below[l]) / (high - low);
      }
    }
  }
  return response;
}

}  // namespace

StartPoints::StartPoints(const ParameterMap& map, const FitGroup& group, std::uint64_t seed) : seed_(seed) {
  for (const std::size_t u : group.unknowns) {
    const Free& free = map.unknowns()[u].free;
    ranges_.lower.push_back(free.min);
    ranges_.upper.push_back(free.max);
    small_.push_back(map.unknowns()[u].small);
    first_.push_back(free.start);
  }
}

std::vector<double> StartPoints::operator()(std::size_t index) const {
  std::vector<double> x = inference::draw_start(ranges_, small_, seed_, index);
  for (std::size_t k = 0; index == 0 && k < x.size(); ++k) x[k] = first_[k].value_or(x[k]);
  return x;
}

bool StartPoints::are_uniform() const { return (*this)(1) == inference::draw_start(ranges_, seed_, 1); }

Stage start_stage(const Job& job, const ParameterMap& map, const FittedGroup& fit) {
  Stage stage{"start", fit.group.label, fit.inputs, job.config.fit.starts};
  // The saved starts of format 1 are all uniform. A further argument keeps a resume from taking them.
  if (!StartPoints(map, fit.group, job.config.fit.seed).are_uniform()) stage.arguments.push_back(1);
  return stage;
}

TaskFunction start_tasks(const Job& job, const Stage& stage) {
  const auto shared = std::make_shared<const GroupStage>(job, stage);
  const StartPoints starts(shared->map, shared->group, job.config.fit.seed);
  const inference::Minimiser minimiser = job.config.fit.method == Minimiser::nelder_mead
                                             ? inference::Minimiser::nelder_mead
                                             : inference::Minimiser::least_squares;
  const auto has_mesh = [&job](std::size_t collision) {
    return job.config.collisions[collision].setup.solver.method == physics::Method::elements;
  };
  std::shared_ptr<const Objective> coarse;
  if (minimiser == inference::Minimiser::least_squares &&
      std::ranges::any_of(shared->group.collisions, has_mesh))
    coarse = std::make_shared<Objective>(job, shared->map, shared->group, shared->inputs,
                                         physics::Resolution::coarse);
  return [shared, coarse, starts, minimiser](std::size_t index) {
    ValidRegion objective(shared->objective);
    if (!coarse) return inference::pack(inference::minimise(objective, starts(index), minimiser));
    Objective search = *coarse;
    return inference::pack(inference::minimise_by_way_of(search, objective, starts(index)));
  };
}

Stage hessian_stage(const FittedGroup& fit) {
  Stage stage{"hessian", fit.group.label, fit.inputs, 1};
  inference::pack_onto(stage.arguments, std::span(fit.minima.front().x));
  return stage;
}

TaskFunction hessian_tasks(const Job& job, const Stage& stage) {
  // The one task builds its own objective, so that the ranks that do not get it build none.
  return [&job, stage](std::size_t /*index*/) {
    GroupStage work(job, stage);
    ValidRegion objective(work.objective);
    objective.find_edges(work.further_arguments);
    objective.adapt(work.further_arguments);
    const inference::Minimum best = inference::polish(objective, work.further_arguments);
    const inference::Covariance covariance = inference::hessian_covariance(objective, best.x);
    const std::vector<double> response = response_to_inputs(job, work, best.x, covariance);
    const Record minimum = inference::pack(best);
    return inference::pack_all(std::span(covariance.matrix), std::span(covariance.state), std::span(response),
                               std::span(minimum));
  };
}

void take_hessian(RecordView record, FittedGroup& fit) {
  inference::Unpacker reader(record);
  const std::size_t n = fit.group.unknowns.size();
  fit.covariance.matrix = reader.items(n * n);
  fit.covariance.state = reader.items<inference::Determination>(n);
  fit.response = reader.items(n * fit.inputs.size());
  fit.minima.front() = inference::unpack_minimum(record.last(reader.remaining()));
}

}  // namespace rapidiff::job
