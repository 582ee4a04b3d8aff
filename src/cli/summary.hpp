#pragma once

#include <string>

#include "rapidiff/job/results.hpp"

namespace rapidiff::cli {

/// The parameters, chi2 and minima of a fit or a solution, as text; empty for results that have none.
[[nodiscard]] std::string summary(const job::Results& results);

}  // namespace rapidiff::cli
