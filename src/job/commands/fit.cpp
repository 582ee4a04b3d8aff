#include <algorithm>

#include "job/commands/fit_warnings.hpp"
#include "job/commands/multistart.hpp"
#include "job/commands/uncertainty.hpp"
#include "job/commands/warning_log.hpp"
#include "job/output/parameters.hpp"
#include "job/output/solution_warnings.hpp"
#include "job/parameters/model_faults.hpp"
#include "job/parameters/rule_warnings.hpp"
#include "job/tasks/bands.hpp"
#include "job/tasks/orientation.hpp"
#include "rapidiff/job/commands.hpp"

namespace rapidiff::job {
namespace {

/// Tries the polynomial method on a fitted collision's sources before any start, unless it has only the
/// central one. Where f0 lies in the tail of f_eq it diverges, and the starts would only fail, or turn that
/// source off to be rid of its wild yields.
void refuse_diverging_sources(const Job& job, const ParameterMap& map, Executor& executor) {
  const SlotValues values = map.resolve(map.initial());
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    const CollisionConfig& collision = job.config.collisions[c];
    const std::vector<Component> components = components_of(collision);
    const auto is_central = [](const Component& component) { return component.source.prefix.empty(); };
    if (collision.setup.solver.method != physics::Method::polynomial || fitted_sets(job, c).empty() ||
        std::all_of(components.begin(), components.end(), is_central) || model_fault(job.config, c, values)) {
      continue;
    }
    const Stage stage = solution_stage(collision, map.parameters(c, values));
    judge_solutions(collision, components, unpack_solutions(executor.run_one(stage)),
                    [](const std::string& /*of a point that is not the result*/) {});
  }
}

Results fit_and_predict(const Job& job, Executor& executor, const Warn& warn) {
  const ParameterMap map(job.config);
  const std::vector<FitGroup> groups = fit_groups(job, map);
  warn_about_rules(job.config, nullptr, warn);
  warn_about_unfitted(map, groups, warn);

  Results results;
  Estimate estimate(map);
  refuse_diverging_sources(job, map, executor);
  std::vector<FittedGroup> fits;
  for (auto first = groups.begin(); first != groups.end();) {
    const auto last =
        std::find_if(first, groups.end(), [&](const FitGroup& g) { return g.round != first->round; });
    for (FittedGroup& fit :
         fit_side_by_side(job, map, {first, last}, estimate.values, executor, results, warn)) {
      estimate.add(fit);
      write_covariance(job, map, fit, results);
      fits.push_back(std::move(fit));
    }
    first = last;
  }

  write_estimate(job, map, estimate, executor, results, warn);
  write_total_covariance(map, estimate, results);
  write_bands(job, map, estimate, executor, results);
  warn_about_orientation(job, estimate, true, executor, warn);
  run_uncertainties(job, map, fits, executor, results, warn);
  return results;
}

}  // namespace

Results fit(const Job& job, Executor& executor, const Warn& warn) {
  return with_warnings_kept(warn, [&](const Warn& log) { return fit_and_predict(job, executor, log); });
}

}  // namespace rapidiff::job
