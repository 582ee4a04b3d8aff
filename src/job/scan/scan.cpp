#include "rapidiff/job/scan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "job/parameters/indices.hpp"
#include "job/scan/point_tasks.hpp"
#include "job/scan/scan_warnings.hpp"
#include "job/scan/subtree.hpp"
#include "rapidiff/job/commands.hpp"
#include "rapidiff/job/comparison.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

/// Passes fits on in their order, however they finish, so that the archive's bytes do not depend on timing.
class InOrder {
 public:
  explicit InOrder(const std::function<void(FinishedFit)>& keep) : keep_(keep) {}

  void add(std::size_t place, FinishedFit fit, Executor& executor) {
    std::unique_lock lock(mutex_);
    waiting_.emplace(place, std::move(fit));
    // `next_` moves on only after a fit is kept, so no second thread finds one in the meantime.
    while (auto entry = waiting_.extract(next_)) {
      lock.unlock();
      keep_(std::move(entry.mapped()));
      (void)executor.run({});  // the other fits get their turn, and a stop its chance
      lock.lock();
      ++next_;
    }
  }

 private:
  const std::function<void(FinishedFit)>& keep_;
  std::mutex mutex_;
  std::map<std::size_t, FinishedFit> waiting_;
  std::size_t next_ = 0;
};

/// The results of a point, with any failure as an attribute of their root.
Results fit_or_failure(const Job& job, PointExecutor& executor) {
  const auto failed = [&](const std::string& cause) {
    if (executor.is_interrupted) throw;
    Results results;
    record_inputs(job, results);
    results.groups["/"]["failure"] = cause;
    return results;
  };
  return attempt([&] { return fit(job, executor, {}); }, failed);
}

/// An earlier fit of the same settings, unless its config was another, as with fewer starts.
std::optional<Results> earlier_results(const Results& earlier, const std::string& group, const Job& job) {
  if (group.empty() || strings(earlier, group + "/config").front() != job.config.resolved) return {};
  Results results;
  copy_subtree(earlier, group, "", results);
  results.groups["/"] = earlier.groups.at(group);
  return results;
}

void take_outcome(const Job& job, const Results& results, Outcome& outcome) {
  outcome.M = job.config.collisions.front().setup.solver.M;
  if (has(results, "/warnings")) outcome.warnings = strings(results, "/warnings");
  if (const auto failure = optional_text(results, "/", "failure")) {
    outcome.failure = *failure;
  } else {
    outcome.overview = overview_of(results);
    outcome.fingerprint = FittedData(results, job).fingerprint();
  }
}

/// The root becomes `group`.
Results moved_below(const std::string& group, Results&& results) {
  Results moved;
  for (auto& [path, dataset] : results.datasets) moved.datasets[group + path] = std::move(dataset);
  for (auto& [path, attributes] : results.groups)
    moved.groups[path == "/" ? group : group + path] = std::move(attributes);
  return moved;
}

}  // namespace

bool has_scan(const Inputs& inputs) {
  Faults reported_later;
  return static_cast<bool>(given_config(inputs, reported_later).scan);
}

Scan::Scan(Inputs inputs) : inputs_(std::move(inputs)), jobs_(std::make_shared<ScanJobs>(inputs_)) {}

TaskFactory Scan::task_factory() const { return point_task_factory(jobs_); }

Results Scan::run(Executor& executor, const Results& earlier, const std::function<void(FinishedFit)>& keep,
                  const Warn& warn) const {
  const std::size_t points = jobs_->grid().size();
  std::vector<std::size_t> fits = indices(points);
  fits.insert(fits.end(), converged_fits_.begin(), converged_fits_.end());
  std::vector<Outcome> outcomes(fits.size());
  for (std::size_t n = 0; n < points; ++n) outcomes[n].reference = references_.at(n);

  const std::map<std::string, std::string> earlier_groups = groups_by_name(earlier);
  InOrder archive(keep);
  executor.side_by_side(fits.size(), [&](std::size_t place, Executor& of_scan) {
    const std::string& name = jobs_->name(fits[place]);
    const std::shared_ptr<const Job> job = jobs_->job(fits[place]);
    FinishedFit fit{
        place < points ? fmt::format("/scan/{}", place) : fmt::format("/scan/converged/{}", place - points),
        {}};
    if (earlier_groups.contains(name)) fit.earlier_group = earlier_groups.at(name);
    std::optional<Results> results = earlier_results(earlier, fit.earlier_group, *job);
    if (!results) {
      PointExecutor of_point(of_scan, name);
      results = fit_or_failure(*job, of_point);
      results->groups["/"]["settings"] = name;
      fit.tasks = std::move(of_point.kept);
      fit.earlier_group.clear();
    }
    take_outcome(*job, *results, outcomes[place]);
    fit.results = moved_below(fit.group, std::move(*results));
    archive.add(place, std::move(fit), of_scan);
  });

  Results results;
  Job whole{inputs_, {}, {}};
  whole.config.resolved = scan_yaml(jobs_->config());
  record_inputs(whole, results);
  results.datasets["/config"].attributes["description"] = "The config as YAML, with overrides applied";
  const std::optional<std::size_t> axis = jobs_->axis_of_M();
  write_scan_tables(jobs_->grid(), std::span(outcomes).first(points), std::span(outcomes).subspan(points),
                    axis ? jobs_->grid().axes[*axis].key : "", results);
  std::vector<std::string> titles;
  for (std::size_t place = 0; place < fits.size(); ++place) {
    titles.push_back(fmt::format("{} {} ({})", place < points ? "point" : "converged fit",
                                 place < points ? place : place - points, jobs_->name(fits[place])));
  }
  const std::vector<std::string> warnings = scan_warnings(outcomes, titles);
  if (warn) std::ranges::for_each(warnings, warn);
  if (!warnings.empty()) put_strings(results, "/warnings", warnings, {"text", "the run's warnings"});
  return results;
}

}  // namespace rapidiff::job
