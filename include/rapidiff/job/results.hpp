#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace rapidiff::job {

using Attribute = std::variant<double, std::int64_t, std::string, std::vector<std::string>>;
using Attributes = std::map<std::string, Attribute>;

struct Dataset {
  /// Row-major. Strings are UTF-8 text; bytes hold a file as it was.
  std::variant<std::vector<double>, std::vector<std::int64_t>, std::vector<std::string>,
               std::vector<std::uint8_t>>
      values;
  std::vector<std::size_t> shape;  ///< empty for a scalar
  Attributes attributes;           ///< "units" and "description" at least
};

/// What an archive holds, in memory. Keys are absolute paths such as "/collisions/PbPb2760/covariance".
struct Results {
  std::map<std::string, Dataset> datasets;
  std::map<std::string, Attributes> groups;  ///< groups that have attributes; "/" is the root
};

}  // namespace rapidiff::job
