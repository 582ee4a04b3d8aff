#pragma once

#include <span>
#include <string>
#include <vector>

#include "job/scan/tables.hpp"

namespace rapidiff::job {

/// The fits' failures and warnings. Those that differ only in their numbers take one line.
/// `titles` says which fit each outcome is, as in "point 3 (solver.M=25)".
[[nodiscard]] std::vector<std::string> scan_warnings(std::span<const Outcome> outcomes,
                                                     const std::vector<std::string>& titles);

}  // namespace rapidiff::job
