#pragma once

#include <deque>

#include "data/columns/layout.hpp"

namespace rapidiff::data {

/// A line that is no row: a title, a comment, a header or an end mark.
struct TextLine {
  std::string_view text;
  std::size_t number = 0;
  bool is_comment = false;
};

struct Header {
  Layout layout;
  std::size_t line = 0;             ///< 0 if there is none
  const TextLine* stray = nullptr;  ///< a line between it and the row that is neither units nor a comment
};

/// The last of the lines above a row that is a header for it; else the last that is no comment, with the
/// problem of its layout.
[[nodiscard]] Header find_header(const std::deque<TextLine>& above, std::string_view row, char delimiter,
                                 const Overrulings& overrulings);

}  // namespace rapidiff::data
