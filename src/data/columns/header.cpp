#include "data/columns/header.hpp"

#include <algorithm>

#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

using Names = std::vector<std::string>;

bool has_unit_or_power(std::string_view word) {
  const Heading heading = parse_heading(std::string("a").append(word));
  return !heading.unit.empty() || heading.power;
}

/// Headings between blanks, with "[GeV]", "(MeV/c)" and "low" joined to the word before.
Names names_between_blanks(std::string_view text) {
  Names names;
  std::ptrdiff_t depth = 0;
  for (const auto word : whole_figures(split_cells(text, ' '))) {
    const bool is_unit = word.starts_with('[') || (word.starts_with('(') && has_unit_or_power(word));
    if (!names.empty() && (depth > 0 || is_unit || is_any(word, {"+", "%"}))) {
      names.back().append(" ").append(word);
    } else {
      names.emplace_back(word);
    }
    depth += std::count(word.begin(), word.end(), '[') - std::count(word.begin(), word.end(), ']');
  }
  return names;
}

/// Headings between tabs, or between two spaces and more.
Names names_between_gaps(std::string_view text) {
  Names names;
  for (text = trim(text); !text.empty() && names.size() <= limits::columns;) {
    std::size_t end = 0;
    while (end < text.size() && text[end] != '\t' && text.substr(end, 2) != "  ") ++end;
    names.emplace_back(trim(text.substr(0, end)));
    text = trim(text.substr(end));
  }
  return names;
}

/// The ways to cut a header into names, the likeliest first.
std::vector<Names> readings_of(std::string_view text, char delimiter) {
  if (starts_ignoring_case(trim(text), "columns:")) text = trim(text).substr(8);
  const auto cut_at = [&](char mark) {
    Cells cells = split_cells(text, mark);
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    return Names(cells.begin(), cells.end());
  };
  return {delimiter == ' ' ? names_between_blanks(text) : cut_at(delimiter), names_between_gaps(text),
          names_between_blanks(text), cut_at(','), cut_at(' ')};
}

struct Reading {
  Names names;
  Layout layout;
};

/// Prose can have the right number of words, so a header in a comment must be understood as a whole.
bool is_convincing(const Layout& layout) {
  return layout.problem.empty() && !layout.ignores_a_column() &&
         (layout.values.size() == 1 || !layout.values[0].errors.empty());
}

/// pandas and R print no heading above their index, but leave its place empty or quote it.
bool lacks_index(std::string_view header, std::string_view row, std::string_view first_cell) {
  const auto end = static_cast<std::size_t>(first_cell.data() - row.data()) + first_cell.size();
  return !first_cell.empty() && std::all_of(first_cell.begin(), first_cell.end(), is_digit) &&
         (row.starts_with('"') || header.find_first_not_of(' ') > end);
}

/// The reading of a line that fits the row best.
Reading best_reading(const TextLine& line, std::string_view row, char delimiter,
                     const Overrulings& overrulings) {
  Reading best;
  std::vector<Names> readings = readings_of(line.text.substr(0, 20 * limits::columns), delimiter);
  if (const Cells cells = cells_of_row(row, delimiter, 0);
      !line.is_comment && lacks_index(line.text, row, cells[0])) {
    const auto is_short = [&](const Names& names) { return names.size() + 1 == cells.size(); };
    if (const auto found = std::find_if(readings.begin(), readings.end(), is_short);
        found != readings.end()) {
      Names indexed = *found;
      indexed.insert(indexed.begin(), "index");
      readings.insert(row.starts_with('"') ? readings.end() : readings.begin(), std::move(indexed));
    }
  }
  for (Names& names : readings) {
    Cells cells = cells_of_row(row, delimiter, names.size());
    while (cells.size() > names.size() && cells.back().empty()) cells.pop_back();
    const bool fits = cells.size() == names.size();
    if (line.is_comment && !fits) continue;
    Layout layout = layout_of_names(names, overrulings);
    if (line.is_comment && !is_convincing(layout)) continue;
    if (fits && layout.problem.empty()) return {std::move(names), std::move(layout)};
    if (best.names.empty()) best = {std::move(names), std::move(layout)};
  }
  return best;
}

/// Adds a row such as "GeV,GeV,,," or "[MeV] [MeV] [1/MeV] [1/MeV]" to the names. False if it is no such row.
bool add_units(Names& names, std::string_view line, char delimiter) {
  const Cells units = split_cells(line, delimiter);
  if (units.size() != names.size() || !contains_any(lower_case(line), {"ev", "%", "[", "1e", "10^"}))
    return false;
  for (std::size_t c = 0; c < names.size(); ++c) {
    if (is_missing(units[c])) continue;
    const bool bare = !units[c].starts_with('[');
    names[c].append(bare ? "[" : "").append(units[c]).append(bare ? "]" : "");
  }
  return true;
}

}  // namespace

Header find_header(const std::deque<TextLine>& above, std::string_view row, char delimiter,
                   const Overrulings& overrulings) {
  constexpr std::size_t reach = 200;
  Header miss;
  std::vector<const TextLine*> below;
  for (std::size_t back = 1; back <= std::min(above.size(), reach); ++back) {
    const TextLine& line = above[above.size() - back];
    if (is_end_mark(line.text) || delimiter_of_row(line.text)) continue;
    Reading reading = best_reading(line, row, delimiter, overrulings);
    if (!reading.names.empty() && reading.layout.problem.empty()) {
      if (below.empty()) return {std::move(reading.layout), line.number};
      const bool has_units = below.size() == 1 && add_units(reading.names, below[0]->text, delimiter);
      return {layout_of_names(reading.names, overrulings), line.number, has_units ? nullptr : below.back()};
    }
    if (line.is_comment) continue;
    if (below.empty()) miss = {std::move(reading.layout), line.number};
    below.push_back(&line);
  }
  return miss;
}

}  // namespace rapidiff::data
