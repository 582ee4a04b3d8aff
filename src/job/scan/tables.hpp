#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "job/config/grid.hpp"
#include "rapidiff/job/overview.hpp"

namespace rapidiff::job {

/// What a scan keeps in memory of each fit.
struct Outcome {
  std::optional<Overview> overview;  ///< nothing if it failed
  std::string failure;
  std::string fingerprint;  ///< of its fitted data and priors
  std::vector<std::string> warnings;
  double M = 0;                          ///< of the polynomial method
  std::optional<std::size_t> reference;  ///< which of the converged fits it is held to
};

/// Writes all that lies in /scan beside the fits' own groups. `converged` is empty unless M is scanned.
void write_scan_tables(const Grid& grid, std::span<const Outcome> points, std::span<const Outcome> converged,
                       const std::string& key_of_M, Results& results);

}  // namespace rapidiff::job
