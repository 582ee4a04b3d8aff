#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <map>

#include "job/config/limits.hpp"
#include "job/likelihood/fit_group.hpp"
#include "job/scan/scan_jobs.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/job/interruption.hpp"
#include "rapidiff/job/scan.hpp"

namespace rapidiff::job {
namespace {

constexpr std::size_t most_warnings_shown = 20;

struct CheckedPoint {
  std::string fault;
  std::vector<std::string> warnings;
  std::size_t config_hash = 0;
  std::size_t starts = 0;  ///< of all its fits
  bool is_polynomial = false;
};

CheckedPoint check_point(ScanJobs& jobs, std::size_t fit) {
  CheckedPoint point;
  try {
    const auto job = jobs.job(fit, [&](const std::string& warning) { point.warnings.push_back(warning); });
    point.starts = job->config.fit.starts * fit_groups(*job, ParameterMap(job->config)).size();
    point.config_hash = std::hash<std::string>()(job->config.resolved);
    point.is_polynomial = job->config.collisions.front().setup.solver.method == physics::Method::polynomial;
  } catch (const data::InputError& error) {
    point.fault = error.what();
  }
  return point;
}

std::vector<CheckedPoint> check_points(ScanJobs& jobs, int threads) {
  std::vector<CheckedPoint> points(jobs.grid().size());
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    try {
      for (std::size_t n = next++; n < points.size(); n = next++) {
        stop_if_asked();
        points[n] = check_point(jobs, n);
      }
    } catch (...) {
      next = points.size();
      throw;
    }
  };
  std::vector<std::future<void>> helpers;
  for (int k = 1; k < std::min<std::ptrdiff_t>(threads, std::ssize(points)); ++k)
    helpers.push_back(std::async(std::launch::async, work));
  work();
  for (std::future<void>& helper : helpers) helper.get();
  return points;
}

/// The faults of the first point that has any. Those of the others are mostly the same.
void refuse_faulty_points(const ScanJobs& jobs, const std::vector<CheckedPoint>& points) {
  const auto is_faulty = [](const CheckedPoint& point) { return !point.fault.empty(); };
  const auto first = std::ranges::find_if(points, is_faulty);
  if (first == points.end()) return;
  const auto count = std::ranges::count_if(points, is_faulty);
  throw data::InputError(
      fmt::format("{}\nthat is at point {} of the scan ({}); {} of its {} points {} refused", first->fault,
                  first - points.begin(), jobs.name(first - points.begin()), count, points.size(),
                  count == 1 ? "is" : "are"));
}

void refuse_idle_axes(const Grid& grid, const std::vector<CheckedPoint>& points) {
  for (std::size_t k = 0; k < grid.axes.size(); ++k) {
    bool matters = grid.axes[k].values.size() == 1;
    for (std::size_t n = 0; n < points.size() && !matters; ++n)
      matters = grid.step(n, k) > 0 && points[n].config_hash != points[n - grid.stride(k)].config_hash;
    if (matters) continue;
    throw data::InputError(
        fmt::format("{}: all values of {} give the same config, since they are equal, a later key of the "
                    "scan replaces them, or no "
                    "formula uses it; take it out",
                    grid.axes[k].where, in_quotes(grid.axes[k].key)));
  }
}

void warn_about_replaced_overrides(const Inputs& inputs, const Grid& grid, const Warn& warn) {
  for (const std::string& assignment : inputs.overrides) {
    const std::string key(data::trim(assignment.substr(0, assignment.find('='))));
    for (const Axis& axis : grid.axes) {
      if ((key + ".").starts_with(axis.key + "."))
        warn(fmt::format("--set {} has no effect, since the scan sets {} at every point", key, axis.key));
    }
  }
}

void pass_on_warnings(const ScanJobs& jobs, const std::vector<CheckedPoint>& points, const Warn& warn) {
  std::map<std::string, std::size_t> counts;
  for (const CheckedPoint& point : points) {
    for (const std::string& warning : point.warnings) ++counts[warning];
  }
  std::size_t shown = 0;
  for (std::size_t n = 0; n < points.size(); ++n) {
    for (const std::string& warning : points[n].warnings) {
      const std::size_t count = std::exchange(counts[warning], 0);
      if (count == 0 || (n > 0 && ++shown > most_warnings_shown)) continue;
      warn(count == points.size()
               ? warning
               : fmt::format("at {}{}: {}", jobs.name(n),
                             count > 1 ? fmt::format(" and {} more", count - 1) : "", warning));
    }
  }
  if (shown > most_warnings_shown)
    warn(fmt::format("later points have {} more warnings", shown - most_warnings_shown));
}

}  // namespace

std::string Scan::check(int threads, const Warn& warn) {
  const Grid& grid = jobs_->grid();
  const std::vector<CheckedPoint> points = check_points(*jobs_, threads);
  refuse_faulty_points(*jobs_, points);
  refuse_idle_axes(grid, points);

  std::size_t starts = 0;
  std::map<std::size_t, std::size_t> converged;  // each fit's place
  converged_fits_.clear();
  references_.assign(points.size(), std::nullopt);
  for (std::size_t n = 0; n < points.size(); ++n) {
    starts += points[n].starts;
    if (!jobs_->axis_of_M() || !points[n].is_polynomial) continue;
    const auto [entry, is_new] = converged.emplace(jobs_->converged_fit(n), converged.size());
    references_[n] = entry->second;
    if (!is_new) continue;
    converged_fits_.push_back(entry->first);
    starts += points[n].starts;
    (void)jobs_->job(entry->first);
  }
  if (static_cast<double>(starts) > limits::starts) {
    throw data::InputError(fmt::format(
        "{}: the scan has {} starts in all; the limit is {:.0f}, so lower fit.starts, or split it",
        jobs_->config().scan.where, starts, limits::starts));
  }
  if (warn) {
    warn_about_replaced_overrides(inputs_, grid, warn);
    pass_on_warnings(*jobs_, points, warn);
  }
  inputs_.files = jobs_->files().used();

  std::string text = fmt::format("scan: {} point{}", points.size(), points.size() == 1 ? "" : "s");
  if (!converged.empty())
    text += fmt::format(" and {} converged fit{}", converged.size(), converged.size() == 1 ? "" : "s");
  text += fmt::format(", with {} starts in all\n", starts);
  for (const Axis& axis : grid.axes) {
    text +=
        fmt::format("  {}: {} from {} to {}\n", axis.key, axis.values.size(),
                    in_quotes(value_text(axis.values.front())), in_quotes(value_text(axis.values.back())));
  }
  return text;
}

}  // namespace rapidiff::job
