#include "job/commands/earlier_fit.hpp"
#include "job/commands/fit_warnings.hpp"
#include "job/commands/warning_log.hpp"
#include "job/output/parameters.hpp"
#include "job/parameters/rule_warnings.hpp"
#include "job/tasks/bands.hpp"
#include "job/tasks/orientation.hpp"
#include "rapidiff/job/commands.hpp"

namespace rapidiff::job {

Results solve(const Job& job, Executor& executor, const Warn& warn) {
  return with_warnings_kept(warn, [&](const Warn& log) {
    const ParameterMap map(job.config);
    warn_about_rules(job.config, nullptr, log);
    warn_about_mid_range(map, log);
    Results results;
    write_estimate(job, map, Estimate(map), executor, results, log);
    warn_about_orientation(job, Estimate(map), false, executor, log);
    return results;
  });
}

Results solve_from(const Job& job, const Results& fit, const std::string& fit_path, Executor& executor,
                   const Warn& warn) {
  return with_warnings_kept(warn, [&](const Warn& log) {
    const ParameterMap map(job.config);
    const Estimate estimate = estimate_from(job, map, fit, fit_path, log);
    Results results;
    write_estimate(job, map, estimate, executor, results, log);
    write_total_covariance(map, estimate, results);
    write_bands(job, map, estimate, executor, results);
    warn_about_orientation(job, estimate, false, executor, log);
    return results;
  });
}

}  // namespace rapidiff::job
