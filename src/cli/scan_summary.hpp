#pragma once

#include <string>

#include "rapidiff/job/results.hpp"

namespace rapidiff::cli {

/// chi2 and the parameters against the scanned keys, as text of bounded length.
[[nodiscard]] std::string scan_summary(const job::Results& results);

}  // namespace rapidiff::cli
