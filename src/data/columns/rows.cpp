#include <algorithm>

#include "data/columns/layout.hpp"

namespace rapidiff::data {
namespace {

/// What a spreadsheet writes for a failed formula is a bad cell, not a comment.
bool is_failed_formula(std::string_view text) {
  return contains_any(text.substr(0, 7),
                      {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"});
}

std::string_view before_comment(std::string_view line) {
  for (auto at = line.find('#'); at != line.npos; at = line.find('#', at + 1)) {
    if (at > 0 && (line[at - 1] == ' ' || line[at - 1] == '\t') && !is_failed_formula(line.substr(at))) {
      return line.substr(0, at - 1);
    }
  }
  return line;
}

}  // namespace

bool is_figure(std::string_view cell) {
  if (cell.ends_with('%')) cell.remove_suffix(1);
  return parse_number(cell, true).has_value();
}

std::optional<char> delimiter_of_row(std::string_view line) {
  line = before_comment(line);
  std::optional<char> best;
  std::size_t fewest_words = 0;
  for (const char delimiter : {';', '\t', '|', ',', ' '}) {
    if (delimiter != ' ' && line.find(delimiter) == line.npos) continue;
    const Cells cells = split_cells(line, delimiter);
    const std::size_t figures = std::count_if(cells.begin(), cells.end(), is_figure);
    const std::size_t words = cells.size() - figures - std::count_if(cells.begin(), cells.end(), is_missing);
    if (cells.size() < 2 || figures <= words || (best && words >= fewest_words)) continue;
    best = delimiter;
    fewest_words = words;
  }
  return best;
}

Cells cells_of_row(std::string_view line, char delimiter, std::size_t expected) {
  line = before_comment(line);
  Cells cells = split_cells(line, delimiter);
  if (delimiter != '\t' && delimiter != ' ') return cells;
  if (delimiter == '\t' && cells.size() == expected &&
      std::none_of(cells.begin(), cells.end(), [](auto cell) {
        return contains(cell, " ") && is_figure(cell.substr(0, cell.find(' ')));
      })) {
    return cells;
  }
  Cells by_blanks = split_cells(line, ' ');
  return by_blanks.size() == expected || cells.size() == 1 ? by_blanks : cells;
}

std::optional<std::string_view> comment_of(std::string_view line) {
  line = without_padding(line);
  if (line.starts_with("\"#")) {  // a spreadsheet quotes a comment that holds the delimiter
    line.remove_prefix(1);
    if (line.ends_with('"')) line.remove_suffix(1);
  }
  if (is_failed_formula(line)) return std::nullopt;
  for (const std::string_view mark : {"#", "//", "%", "!", "@"}) {
    if (line.starts_with(mark)) return line.substr(std::min(line.find_first_not_of(mark), line.size()));
  }
  return std::nullopt;
}

bool is_end_mark(std::string_view line) {
  line = without_padding(line);
  return is_any(line, {"e", "end", "eof", "eod", "*end", "*dataend", "*dataend:", "\\.", "^z"}) ||
         line.find_first_not_of("&$*=_.|+-,;` \t") == line.npos || line.starts_with("```");
}

}  // namespace rapidiff::data
