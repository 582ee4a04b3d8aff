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

[[nodiscard]] bool names_archive(const std::string& operand);

struct OpenedArchive {
  job::Results results;     ///< of a point: as if it were a fit of its own
  std::string group = "/";  ///< where they lie in the file
};

/// A scan is read once for all its points. Throws data::InputError, with the file's name.
[[nodiscard]] std::vector<OpenedArchive> open_archives(const std::vector<std::string>& operands);
[[nodiscard]] job::Results open_archive(const std::string& operand);

/// The same, but refuses a whole scan.
[[nodiscard]] std::vector<job::Results> open_runs(const std::vector<std::string>& operands);

}  // namespace rapidiff::cli
