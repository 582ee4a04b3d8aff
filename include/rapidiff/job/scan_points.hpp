#pragma once

// Single points of a scan's results. docs/scans.md has the layout.

#include <cstddef>
#include <string>
#include <vector>

#include "rapidiff/job/results.hpp"

namespace rapidiff::job {

[[nodiscard]] bool is_scan(const Results& results);

/// The table /scan/points.
struct PointTable {
  /// Throws data::InputError if the results are no scan's.
  explicit PointTable(const Results& scan);

  /// Such as "solver.M = 25, parameters.Q0sq = 0.3".
  [[nodiscard]] std::string describe(std::size_t point) const;

  std::vector<std::string> keys;
  std::vector<std::vector<std::string>> rows;  ///< of each point, its value of each key
};

/// The group of the fit that `choice` names: a point's number, "KEY=VALUE" with commas between several, or
/// "converged/<k>". The end of a key is enough. Throws data::InputError unless that is one fit, which
/// succeeded.
[[nodiscard]] std::string point_group(const Results& scan, const std::string& choice);

/// The fit at `group` as results of its own, with the scan's /inputs and root attributes.
[[nodiscard]] Results point_results(const Results& scan, const std::string& group);

}  // namespace rapidiff::job
