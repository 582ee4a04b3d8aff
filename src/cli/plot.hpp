#pragma once

#include <string>

namespace rapidiff::cli {

/// Runs the Python package rapidiff_plot on the archive, and returns its exit status.
[[nodiscard]] int plot(const std::string& archive, const std::string& folder);

}  // namespace rapidiff::cli
