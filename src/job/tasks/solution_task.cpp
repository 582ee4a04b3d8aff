#include "job/tasks/solution_task.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "inference/packing.hpp"
#include "job/output/curves.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::job {
namespace {

using physics::Parameter;

/// A collision that has only one species and one source.
struct LoneComponent {
  physics::Setup setup;
  physics::Parameters given;
  Component component;

  LoneComponent(const physics::Setup& whole, const SpeciesValues& values, Component which)
      : setup(whole), given(values[which.species]), component(std::move(which)) {
    setup.species = {whole.species[component.species]};
  }

  /// The yields in `bins`, which are zero where a bin does not count this species.
  std::vector<double> yields(const std::vector<physics::Bin>& bins,
                             physics::Accuracy* accuracy = nullptr) const {
    std::vector<physics::Bin> counted;
    std::vector<std::size_t> places;
    for (std::size_t i = 0; i < bins.size(); ++i) {
      if ((bins[i].species >> component.species & 1) == 0) continue;
      counted.emplace_back(bins[i]).species = 1;
      places.push_back(i);
    }
    const auto spread = [&](const std::vector<double>& some) {
      std::vector<double> all(bins.size());
      for (std::size_t k = 0; k < some.size(); ++k) all[places[k]] = some[k];
      return all;
    };
    std::vector<double> values(counted.size());
    if (!counted.empty()) {
      physics::YieldModel model(setup, component.source, counted, {&given, 1});
      model.adapt({});
      model.evaluate({}, values);
      if (accuracy != nullptr) *accuracy = model.accuracy({});
    }
    if (accuracy != nullptr) accuracy->yield_error = spread(accuracy->yield_error);
    return spread(values);
  }
};

void append_values(std::vector<double>& rows, const std::vector<double>& row) {
  rows.insert(rows.end(), row.begin(), row.end());
}

void add_drifts(const LoneComponent& lone, ComponentSolution& solution) {
  physics::Parameters given = lone.given;
  given[Parameter::D_dt] = 1;
  for (const double alpha : drift_alphas) {
    given[Parameter::alpha] = alpha;
    // The user's other formulas may read these two.
    if (physics::find_fault(lone.setup, lone.setup.species.front(), lone.component.source, given))
      return solution.drift_by_alpha.clear();
    append_values(solution.drift_by_alpha, physics::drift(lone.setup, lone.setup.species.front(),
                                                          lone.component.source, given, solution.f.y));
  }
}

void add_marginals(const LoneComponent& lone, const OutputConfig& output, ComponentSolution& solution) {
  physics::Parameters given = lone.given;
  double plateau = physics::beam_rapidity(lone.setup.sqrt_s);
  std::vector<Parameter> temperatures;
  for (const Parameter id : physics::traits_of(lone.setup, lone.component.source, given).state_parameters) {
    const Parameter base = physics::base_parameter(lone.setup, id);
    if (base == Parameter::y_s) plateau = std::fmax(plateau, given[id]);
    if (base == Parameter::T || base == Parameter::T_hat) temperatures.push_back(id);
  }
  const double edge = std::ceil(plateau + 4);
  solution.marginal_y = linear_grid({-edge, edge}, 241);
  solution.marginal_pT = linear_grid({0, std::min(4.0, lone.setup.sqrt_s / 2)}, 161);
  if (temperatures.empty()) return;
  for (const double T : output.temperatures) {
    for (const Parameter id : temperatures) given[id] = T;
    if (physics::find_fault(lone.setup, lone.setup.species.front(), lone.component.source, given)) {
      solution.f_y_by_T = solution.f_pT_by_T = {};
      return;
    }
    const physics::AsymptoticMarginals marginals =
        physics::asymptotic_marginals(lone.setup, lone.setup.species.front(), lone.component.source, given,
                                      solution.marginal_y, solution.marginal_pT);
    append_values(solution.f_y_by_T, marginals.f_y);
    append_values(solution.f_pT_by_T, marginals.f_pT);
  }
}

// The joint densities are most of a record, and each copy of it on the way to the archive costs more time
// than solving did. Where they are even in y, half of each row is enough.

void drop_mirror_half(std::vector<double>& joint, std::size_t columns) {
  std::vector<double> half;
  half.reserve(joint.size() / columns * ((columns + 1) / 2));
  for (const double* row = joint.data(); row != joint.data() + joint.size(); row += columns) {
    if (!std::equal(row, row + columns / 2, std::make_reverse_iterator(row + columns))) return;
    half.insert(half.end(), row, row + (columns + 1) / 2);
  }
  joint = std::move(half);
}

void restore_mirror_half(std::vector<double>& joint, std::size_t rows, std::size_t columns) {
  if (joint.empty() || joint.size() == rows * columns) return;
  std::vector<double> whole;
  whole.reserve(rows * columns);
  for (const double* row = joint.data(); whole.size() < rows * columns; row += (columns + 1) / 2) {
    whole.insert(whole.end(), row, row + (columns + 1) / 2);
    std::reverse_copy(row, row + columns / 2, std::back_inserter(whole));
  }
  joint = std::move(whole);
}

template <class Change>
void for_each_joint_density(physics::SourceSolution& f, const Change& change) {
  change(f.f_joint_initial);
  change(f.f_joint_final);
  std::for_each(f.joint_snapshots.begin(), f.joint_snapshots.end(), change);
}

}  // namespace

Stage solution_stage(const CollisionConfig& collision, const SpeciesValues& values) {
  return collision_stage("solution", collision, values, components_of(collision).size());
}

std::vector<ComponentSolution> unpack_solutions(const Records& records) {
  std::vector<ComponentSolution> solutions;
  solutions.reserve(records.size());
  for (const RecordView record : records) {
    physics::SourceSolution& f =
        solutions.emplace_back(inference::Unpacker(record).next<ComponentSolution>()).f;
    for_each_joint_density(
        f, [&](std::vector<double>& joint) { restore_mirror_half(joint, f.h.size(), f.y.size()); });
  }
  return solutions;
}

TaskFunction solution_tasks(const Job& job, const Stage& stage) {
  const std::size_t collision = collision_of(job.config, stage);
  std::vector<physics::Bin> data_bins;
  std::vector<physics::Bin> curve_bins;
  for (const DataSet& set : job.data[collision])
    data_bins.insert(data_bins.end(), set.bins.begin(), set.bins.end());
  const Curves curves = curves_of(job, collision);
  for (const Curve& curve : curves.curves)
    curve_bins.insert(curve_bins.end(), curve.bins.begin(), curve.bins.end());

  return [&job, collision, data_bins, curve_bins,
          values = values_of(job.config.collisions[collision], stage)](std::size_t task) {
    const CollisionConfig& config = job.config.collisions[collision];
    const LoneComponent lone(config.setup, values, components_of(config).at(task));
    const physics::SourceTerm& source = lone.component.source;
    ComponentSolution solution;
    solution.data_yields = lone.yields(data_bins, &solution.accuracy);
    solution.curve_yields = lone.yields(curve_bins);
    const physics::Species& species = lone.setup.species.front();
    if (!job.config.output.distributions) {
      solution.f = physics::assess_source(lone.setup, species, source, lone.given);
      return inference::pack_all(solution);
    }
    solution.f = physics::solve_source(lone.setup, species, source, lone.given, job.config.output.times);
    if (source.prefix.empty() && source.ingredients.diffusivity.name == "bump") add_drifts(lone, solution);
    add_marginals(lone, job.config.output, solution);
    for_each_joint_density(solution.f,
                           [&](std::vector<double>& joint) { drop_mirror_half(joint, solution.f.y.size()); });
    return inference::pack_all(solution);
  };
}

}  // namespace rapidiff::job
