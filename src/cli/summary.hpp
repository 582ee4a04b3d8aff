#pragma once

#include <string>

#include "rapidiff/job/results.hpp"

namespace rapidiff::cli {

/// The parameters, chi2 and minima of a fit, a solution or a scan, as text; empty for results that have none.
[[nodiscard]] std::string summary(const job::Results& results);

}  // namespace rapidiff::cli
