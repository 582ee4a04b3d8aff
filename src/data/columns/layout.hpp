#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/table_builder.hpp"

namespace rapidiff::data {

using Column = std::optional<std::size_t>;

struct AxisColumns {
  Heading heading;  ///< of its first column
  Column centre{}, lo{}, hi{};
  Column below{}, above{};  ///< distances from the centre to the edges
  double share = 1;         ///< 1/2 where that column holds the whole width
};

struct ErrorColumnPair {
  Heading heading;
  Column down{}, up{};  ///< the same column for a symmetric error
  std::size_t source = 0;
};

struct ValueColumns {
  Heading heading;
  std::size_t column = 0;
  std::vector<ErrorColumnPair> errors{};
  std::vector<Qualifier> qualifiers{};
};

/// What each column of a block of rows holds. Each value column gives one table.
struct Layout {
  std::size_t count = 0;
  std::vector<AxisColumns> axes;
  std::vector<ValueColumns> values;
  std::vector<Heading> headings;  ///< of the columns, in their order
  std::vector<Heading> others;    ///< of an axis beyond its first, or of no use
  bool is_plain = false;  ///< else it is HEPData's: errors are signed shifts, and an axis may hold text
  std::vector<std::string> notes;
  std::string problem;  ///< why the headings describe no table

  [[nodiscard]] bool ignores_a_column() const;
};

/// From headings as people write them.
[[nodiscard]] Layout layout_of_names(const std::vector<std::string>& names, const Overrulings& overrulings);

/// Reads rows of cells into the tables of a layout. Those of a layout with a problem are unreadable.
class Block {
 public:
  Block(Reader& reader, std::size_t line, const Preamble& preamble, Layout layout);

  [[nodiscard]] std::size_t column_count() const { return layout_.count; }
  void add_row(Cells cells, std::size_t line);
  void note(const std::string& text);
  void fail(std::size_t line, std::string_view cause);
  void finish();

 private:
  Layout layout_;
  std::vector<TableBuilder> builders_;
};

/// The delimiter that makes the line a row of numbers, if any does.
[[nodiscard]] std::optional<char> delimiter_of_row(std::string_view line);

/// The cells of a row, less a trailing comment. Tabs may also align, or be mixed with spaces.
/// Between blanks, "7 +- 1" is one cell or two, whichever gives the count that is `expected`.
[[nodiscard]] Cells cells_of_row(std::string_view line, char delimiter, std::size_t expected);

/// Cells between blanks, with "7 +- 1 (stat)" and "< 7" as one.
[[nodiscard]] Cells whole_figures(const Cells& cells);

/// What follows the comment mark, if the line has one.
[[nodiscard]] std::optional<std::string_view> comment_of(std::string_view line);

/// "&", "END", a rule of dashes, and the like.
[[nodiscard]] bool is_end_mark(std::string_view line);

}  // namespace rapidiff::data
