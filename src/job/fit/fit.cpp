#include <algorithm>

#include "job/fit/bands.hpp"
#include "job/fit/diagnosis.hpp"
#include "job/fit/goodness.hpp"
#include "job/fit/multistart.hpp"
#include "job/fit/record_estimate.hpp"
#include "job/fit/rule_warnings.hpp"
#include "job/fit/warning_log.hpp"
#include "job/record/diagnostics.hpp"
#include "job/uncertainty/uncertainty.hpp"
#include "rapidiff/job/commands.hpp"

namespace rapidiff::job {
namespace {

/// Tries the polynomial method on each fitted fragmentation source before any start. Where it diverges, the
/// starts would only fail, or turn the source off to be rid of its wild yields.
void refuse_diverging_fragmentation(const Job& job, const ParameterMap& map, Executor& executor) {
  const SlotValues values = map.resolve(map.initial());
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    const CollisionConfig& collision = job.config.collisions[c];
    const std::vector<Component> components = components_of(collision);
    const auto is_qg = [](const Component& component) { return component.source == physics::Source::qg; };
    if (collision.setup.solver.method != physics::Method::polynomial || fitted_sets(job, c).empty() ||
        std::none_of(components.begin(), components.end(), is_qg)) {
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
  refuse_diverging_fragmentation(job, map, executor);
  std::vector<FittedGroup> fits;
  for (auto first = groups.begin(); first != groups.end();) {
    const auto last =
        std::find_if(first, groups.end(), [&](const FitGroup& g) { return g.round != first->round; });
    for (FittedGroup& fit :
         fit_side_by_side(job, map, {first, last}, estimate.values, executor, results, warn)) {
      estimate.add(fit);
      record_covariance(job, map, fit, results);
      fits.push_back(std::move(fit));
    }
    first = last;
  }

  record_estimate(job, map, estimate, executor, results, warn);
  if (job.config.fit.joint && !groups.empty()) {
    record_joint_goodness(job, map, groups.front(), estimate.values, results, warn);
  }
  record_total_covariance(map, estimate, results);
  record_bands(job, map, estimate, executor, results);
  run_uncertainties(job, map, fits, executor, results, warn);
  return results;
}

}  // namespace

Results fit(const Job& job, Executor& executor, const Warn& warn) {
  return with_warnings_kept(warn, [&](const Warn& log) { return fit_and_predict(job, executor, log); });
}

}  // namespace rapidiff::job
