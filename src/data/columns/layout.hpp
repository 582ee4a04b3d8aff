#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/reader.hpp"

namespace rapidiff::data {

using Column = std::optional<std::size_t>;

struct AxisColumns {
  Axis axis;
  Column centre{}, lo{}, hi{};
  Column below{}, above{};  ///< distances from the centre to the edges
  double share = 1;         ///< 1/2 where that column holds the whole width
};

struct ErrorColumnPair {
  std::string label;
  Column down{}, up{};  ///< the same column for a symmetric error
  bool percent = false;
};

struct ValueColumns {
  std::string heading;
  std::size_t column = 0;
  std::vector<ErrorColumnPair> errors{};
  std::vector<Qualifier> qualifiers{};
};

/// What each column of a block of rows holds. Each value column gives one table.
struct Layout {
  std::size_t count = 0;
  std::vector<AxisColumns> axes;
  std::vector<ValueColumns> values;
  std::vector<std::string> ignored;  ///< headings that were not understood
  bool from_hepdata = false;         ///< then errors are signed shifts, and an axis may hold text
  std::string problem;               ///< why the headings describe no table
};

/// From headings as people write them.
[[nodiscard]] Layout layout_of_names(const std::vector<std::string>& names);

/// Reads rows of cells into the tables of a layout.
class Block {
 public:
  Block(Reader& reader, std::size_t line, const Preamble& preamble, Layout layout);

  [[nodiscard]] std::size_t column_count() const { return layout_.count; }
  void add_row(Cells cells, std::size_t line);
  void note(const std::string& text);
  void finish();

 private:
  void add_errors(std::size_t value, const Cells& cells);

  Layout layout_;
  std::vector<TableBuilder> builders_;
  std::vector<std::vector<bool>> has_negative_;  ///< for each error of each value
};

/// A number or a percentage.
[[nodiscard]] bool is_figure(std::string_view cell);

/// The delimiter that makes the line a row of numbers, if any does.
[[nodiscard]] std::optional<char> delimiter_of_row(std::string_view line);

/// The cells of a row, less a trailing comment. Tabs may also align, or be mixed with spaces.
[[nodiscard]] Cells cells_of_row(std::string_view line, char delimiter, std::size_t expected);

/// What follows the comment mark, if the line has one.
[[nodiscard]] std::optional<std::string_view> comment_of(std::string_view line);

/// "&", "END", a rule of dashes, and the like.
[[nodiscard]] bool is_end_mark(std::string_view line);

}  // namespace rapidiff::data
