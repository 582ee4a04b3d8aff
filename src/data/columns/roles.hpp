#pragma once

#include <string>
#include <string_view>

#include "rapidiff/data/table.hpp"

namespace rapidiff::data {

/// What one heading says of its column, before the other headings are known.
struct Role {
  enum Kind { skip, centre, edge, half_width, width, value, error, unknown };
  enum Side { both, lower, upper };

  Kind kind = unknown;
  Side side = both;
  Axis axis{};          ///< of a centre, an edge or a width
  std::string label{};  ///< of an error
  bool percent = false;
};

[[nodiscard]] Role role_of(std::string_view heading);

}  // namespace rapidiff::data
