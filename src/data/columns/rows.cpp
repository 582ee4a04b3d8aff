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

/// Cells between blanks, with "7+-1" as two.
Cells parted_figures(const Cells& cells) {
  Cells parts;
  for (const auto cell : cells) {
    const auto measured = parse_measured(cell);
    const bool is_parted = measured && !measured->value_factor;
    parts.push_back(is_parted ? measured->value : cell);
    if (!is_parted) continue;
    for (const auto& error : measured->errors) {
      parts.push_back(error.up);
      if (!error.down.empty()) parts.push_back(error.down);
    }
  }
  return parts;
}

bool is_range(std::string_view cell) { return take_range(cell) && cell.empty(); }

}  // namespace

Cells whole_figures(const Cells& cells) {
  Cells whole;
  bool is_open = false;
  for (const auto cell : cells) {
    auto rest = cell;
    const bool is_error = take_plus_minus(rest);
    if (!whole.empty() && !is_missing(whole.back()) &&
        (is_open || is_error || (cell.starts_with('(') && parse_measured(whole.back())))) {
      whole.back() = {whole.back().data(), cell.data() + cell.size()};
    } else {
      whole.push_back(cell);
    }
    is_open = (is_error && rest.empty()) || is_any(cell, {"<", ">", "<=", ">=", "≤", "≥"});
  }
  return whole;
}

std::optional<char> delimiter_of_row(std::string_view line) {
  line = before_comment(line);
  std::optional<char> best;
  std::size_t fewest_words = 0;
  for (const char delimiter : {';', '\t', '|', ',', ' '}) {
    if (delimiter != ' ' && line.find(delimiter) == line.npos) continue;
    const Cells cells =
        delimiter == ' ' ? whole_figures(split_cells(line, ' ')) : split_cells(line, delimiter);
    const std::size_t figures = std::count_if(cells.begin() + 1, cells.end(), is_figure) +
                                (is_figure(cells[0]) || is_range(cells[0]));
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
  Cells by_blanks = whole_figures(delimiter == ' ' ? cells : split_cells(line, ' '));
  if (by_blanks.size() < expected) {
    if (Cells parts = parted_figures(by_blanks); parts.size() == expected) return parts;
  }
  return by_blanks.size() == expected || cells.size() == 1 || delimiter == ' ' ? by_blanks : cells;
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
  if (contains(line, "...  ") && contains(line, "  ...")) return false;  // rows that pandas has left out
  return is_any(line, {"e", "end", "eof", "eod", "*end", "*dataend", "*dataend:", "\\.", "^z"}) ||
         line.find_first_not_of("&$*=_.|+-,;` \t") == line.npos || line.starts_with("```");
}

}  // namespace rapidiff::data
