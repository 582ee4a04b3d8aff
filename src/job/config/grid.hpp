#pragma once

// The key `scan`: other keys, each with a list of values.

#include <set>
#include <string>
#include <vector>

#include "job/config/node.hpp"

namespace rapidiff::job {

/// One key of the config, with the value that it has at one point.
struct Setting {
  std::string key;  ///< as for --set
  Node value;
};
using Settings = std::vector<Setting>;

struct Axis {
  std::string key;
  std::string where;
  std::vector<Node> values;  ///< distinct, and with any range written out
};

/// The product of some axes. Its points are numbered with the last axis running fastest.
struct Grid {
  std::vector<Axis> axes;

  [[nodiscard]] std::vector<std::string> keys() const;
  [[nodiscard]] std::size_t size() const;
  /// How far apart two points are that differ by one step along an axis.
  [[nodiscard]] std::size_t stride(std::size_t axis) const;
  /// Which of an axis' values a point has.
  [[nodiscard]] std::size_t step(std::size_t point, std::size_t axis) const;
  [[nodiscard]] Settings settings(std::size_t point) const;
};

/// Throws data::InputError with all the faults.
[[nodiscard]] Grid read_grid(const Node& scan);

/// A value as tables show it, such as "25", "gfps" or "[0, 4]".
[[nodiscard]] std::string value_text(const Node& value);

/// In GeV if it has a unit; NaN if it is no number.
[[nodiscard]] double value_number(Node value);

/// Such as "solver.M=25, parameters.Q0sq=0.3". It tells a point from all others, in any grid.
[[nodiscard]] std::string settings_text(const Settings& settings);

/// The names that the values in `node` would use as formulas.
[[nodiscard]] std::set<std::string> words_in(const Node& node);

}  // namespace rapidiff::job
