#include "rapidiff/job/likelihood.hpp"

#include <fmt/format.h>

#include <atomic>
#include <mutex>

#include "inference/linearisation.hpp"
#include "job/config/schema.hpp"
#include "job/likelihood/objective.hpp"
#include "job/parameters/model_faults.hpp"

namespace rapidiff::job {

/// Copies of an object that serves one thread, as many as have been in use at once.
template <class Worker>
class Copies {
 public:
  explicit Copies(Worker original) : original_(std::move(original)) {}

  [[nodiscard]] const Worker& original() const { return original_; }
  /// In any use so far.
  [[nodiscard]] bool has_diverged() const { return has_diverged_; }

  /// A copy that throws is not used again.
  template <class Use>
  void lend(const Use& use) {
    std::unique_ptr<Worker> worker = take();
    use(*worker);
    if (worker->has_diverged()) has_diverged_ = true;
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(worker));
  }

 private:
  std::unique_ptr<Worker> take() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) return std::make_unique<Worker>(original_);
    std::unique_ptr<Worker> worker = std::move(idle_.back());
    idle_.pop_back();
    return worker;
  }

  const Worker original_;
  std::atomic<bool> has_diverged_ = false;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Worker>> idle_;
};

struct ResidualWorker {
  Objective objective;
  std::vector<double> residuals = std::vector<double>(objective.residual_count());
  std::vector<double> jacobian{};

  [[nodiscard]] bool has_diverged() const { return objective.has_diverged(); }
};

static Objective whole_objective(const Job& job, const ParameterMap& map) {
  FitGroup all;
  all.unknowns = indices(map.unknowns().size());
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    if (!fitted_sets(job, c).empty()) all.collisions.push_back(c);
  }
  return {job, map, all, {}, physics::Resolution::pointwise};
}

/// The yields in all data sets.
class YieldWorker {
 public:
  YieldWorker(const Job& job, const ParameterMap& map) : map_(map) {
    const SlotValues values = map.resolve(map.initial());
    for (std::size_t c = 0; c < job.data.size(); ++c) {
      std::vector<physics::Bin> bins;
      for (const DataSet& set : job.data[c]) bins.insert(bins.end(), set.bins.begin(), set.bins.end());
      if (bins.empty()) continue;
      const std::vector<std::size_t> varied = map.moved_by(c, indices(map.unknowns().size()));
      parts_.push_back(
          {map.model(c, bins, values, varied, physics::Resolution::pointwise), varied, bins.size()});
    }
  }

  void evaluate(std::span<const double> x, std::span<double> out) {
    const SlotValues values = map_.resolve(x);
    for (Part& part : parts_) {
      part.model.evaluate(gather(values.value, part.varied), out.first(part.bins));
      out = out.subspan(part.bins);
    }
  }

  [[nodiscard]] bool has_diverged() const {
    return std::ranges::any_of(parts_, [](const Part& part) { return part.model.has_diverged(); });
  }

 private:
  struct Part {
    physics::YieldModel model;
    std::vector<std::size_t> varied;
    std::size_t bins;
  };

  ParameterMap map_;
  std::vector<Part> parts_;
};

struct Likelihood::Parts {
  explicit Parts(std::shared_ptr<const Job> given) : job(std::move(given)) {
    for (const Unknown& unknown : map.unknowns()) parameters.push_back({unknown.label, unknown.free});
  }

  std::shared_ptr<const Job> job;
  ParameterMap map{job->config};
  std::vector<Parameter> parameters;
  // Apart, since a model that alternates between values and derivatives copies its resolution each time.
  Copies<ResidualWorker> for_values{{whole_objective(*job, map)}};
  Copies<ResidualWorker> for_derivatives{for_values.original()};
  Copies<YieldWorker> for_yields{{*job, map}};
};

Likelihood::Likelihood(std::shared_ptr<const Job> job) : parts_(std::make_unique<Parts>(std::move(job))) {}

Likelihood::~Likelihood() = default;

const std::vector<Likelihood::Parameter>& Likelihood::parameters() const { return parts_->parameters; }

std::size_t Likelihood::residual_count() const { return parts_->for_values.original().residuals.size(); }

std::size_t Likelihood::bin_count() const {
  std::size_t count = 0;
  for (const std::vector<DataSet>& sets : parts_->job->data) {
    for (const DataSet& set : sets) count += set.bins.size();
  }
  return count;
}

double Likelihood::chi2(std::span<const double> x) const {
  double sum = 0;
  parts_->for_values.lend([&](ResidualWorker& worker) {
    sum = inference::chi_squared_into(worker.objective, x, worker.residuals);
  });
  return sum;
}

void Likelihood::residuals(std::span<const double> x, std::span<double> out) const {
  parts_->for_values.lend([&](ResidualWorker& worker) { worker.objective.evaluate(x, out, {}); });
}

void Likelihood::jacobian(std::span<const double> x, std::span<double> out) const {
  parts_->for_derivatives.lend([&](ResidualWorker& worker) {
    worker.jacobian.resize(inference::jacobian_size(worker.objective));
    worker.objective.evaluate(x, worker.residuals, worker.jacobian);
    inference::unpack_jacobian(worker.objective, worker.jacobian, out);
    if (!std::isfinite(inference::dot(worker.residuals, worker.residuals)))
      std::ranges::fill(out, std::nan(""));
  });
}

void Likelihood::yields(std::span<const double> x, std::span<double> out) const {
  parts_->for_yields.lend([&](YieldWorker& worker) { worker.evaluate(x, out); });
}

bool Likelihood::has_diverged() const {
  return parts_->for_values.has_diverged() || parts_->for_derivatives.has_diverged() ||
         parts_->for_yields.has_diverged();
}

std::string Likelihood::fault(std::span<const double> x) const {
  const ParameterMap& map = parts_->map;
  for (std::size_t u = 0; u < x.size(); ++u) {
    const Slot& slot = map.slots()[map.unknowns()[u].slots.front()];
    if (slot.role != Slot::Role::coefficient && !slot.range.contains(x[u]))
      return fmt::format("{} is {:g}, but it must be {}", map.unknowns()[u].label, x[u],
                         range_text(slot.range));
  }
  const SlotValues values = map.resolve(x);
  for (std::size_t c = 0; c < parts_->job->data.size(); ++c) {
    if (const std::optional<physics::Fault> fault = model_fault(parts_->job->config, c, values))
      return fault->where + ": " + fault->cause;
  }
  return "the model is not finite there; is a parameter far outside its bounds?";
}

}  // namespace rapidiff::job
