#pragma once

#include "cli/program/arguments.hpp"

namespace rapidiff::cli {

/// The operands of `plot`. Throws data::InputError if the folder is missing.
struct PlotPaths {
  explicit PlotPaths(const Arguments& arguments);

  std::vector<std::string> archives;
  std::string folder;  ///< may be empty with --list
};

/// Runs the Python package rapidiff.plot on the archive, and returns its exit status.
[[nodiscard]] int plot(const Arguments& arguments);

}  // namespace rapidiff::cli
