#pragma once

#include <string>
#include <vector>

#include "rapidiff/job/results.hpp"

namespace rapidiff::cli {

/// An archive as the user names it: FILE, or FILE:POINT for one point of a scan.
struct Operand {
  /// A file that has the whole text for its name comes first.
  explicit Operand(const std::string& text);

  std::string file;
  std::string point;  ///< empty for the whole archive
};

struct OpenedArchive {
  job::Results results;     ///< of a point: as if it were a fit of its own
  std::string group = "/";  ///< where they lie in the file
};

/// Throws data::InputError, with the file's name.
[[nodiscard]] OpenedArchive open_archive(const std::string& operand);

/// The same, but refuses a whole scan.
[[nodiscard]] job::Results open_one_run(const std::string& operand);

/// The same for each operand. A scan is read once for all its points.
[[nodiscard]] std::vector<job::Results> open_runs(const std::vector<std::string>& operands);

}  // namespace rapidiff::cli
