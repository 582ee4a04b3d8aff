#pragma once

#include <string>

#include "rapidiff/job/results.hpp"

namespace rapidiff::cli {

/// The profile intervals, contours, bootstrap and MCMC of the fit at `group`, as text; empty if it has none.
[[nodiscard]] std::string uncertainty_section(const job::Results& results, const std::string& group);

}  // namespace rapidiff::cli
