#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "job/config/parse.hpp"
#include "job/measurements/differences.hpp"
#include "job/scan/scan_jobs.hpp"
#include "rapidiff/job/commands.hpp"
#include "rapidiff/job/scan.hpp"
#include "rapidiff/job/scan_points.hpp"

namespace rapidiff::job {
namespace {

/// The keys that have changed, or else the first lost value of each.
std::vector<std::string> grid_losses(const Grid& before, const Grid& now) {
  if (before.keys() != now.keys()) {
    return {fmt::format("the scan was over {}, is now over {}", fmt::join(before.keys(), " and "),
                        fmt::join(now.keys(), " and "))};
  }
  std::vector<std::string> lines;
  for (std::size_t k = 0; k < now.axes.size(); ++k) {
    const std::string& key = now.axes[k].key;
    std::set<std::string> kept;
    for (const Node& value : now.axes[k].values) kept.insert(settings_text({{key, value}}));
    for (const Node& value : before.axes[k].values) {
      if (kept.contains(settings_text({{key, value}}))) continue;
      lines.push_back(
          fmt::format("the scan had {} = {}, whose results would be lost", key, value_text(value)));
      break;
    }
  }
  return lines;
}

}  // namespace

std::vector<std::string> scan_differences(const Inputs& before, const Inputs& now) {
  const ScanJobs old_scan(before);
  const ScanJobs scan(now);
  std::vector<std::string> lines = grid_losses(old_scan.grid(), scan.grid());
  // What one point overrides or drops may matter at another.
  const bool is_same_text = to_yaml(old_scan.config().tree) == to_yaml(scan.config().tree);
  for (std::size_t n = 0; !is_same_text && lines.empty() && n < old_scan.grid().size(); ++n) {
    Faults faults;
    const Settings settings = old_scan.grid().settings(n);
    const Node old_tree = checked_tree(at_point(old_scan.config(), settings, faults), faults);
    const Node tree = checked_tree(at_point(scan.config(), settings, faults), faults);
    faults.raise();
    lines = tree_differences(old_tree, tree);
  }
  for (std::string& line : file_differences(before, now)) lines.push_back(std::move(line));
  return lines;
}

std::vector<std::string> Scan::data_read_otherwise(const Results& earlier) const {
  for (const auto& [name, group] : groups_by_name(earlier)) {
    const std::optional<std::size_t> fit = jobs_->find(name);
    if (!fit) continue;
    std::vector<std::string> lines =
        job::data_read_otherwise(*jobs_->job(*fit), point_results(earlier, group));
    if (!lines.empty()) return lines;
  }
  return {};
}

}  // namespace rapidiff::job
