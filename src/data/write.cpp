#include "rapidiff/data/write.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "data/heading/heading.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

/// The file's order, except that a rapidity comes before pT.
std::vector<std::size_t> axis_order(const Table& table) {
  std::vector<std::size_t> order(table.axes.size());
  std::iota(order.begin(), order.end(), 0);
  if (order.size() == 2 && table.axes[0].kind == AxisKind::pT &&
      (table.axes[1].kind == AxisKind::eta || table.axes[1].kind == AxisKind::y)) {
    std::swap(order[0], order[1]);
  }
  return order;
}

/// A name under which the signed, absolute shifts of a source are read back as such.
std::string source_name(const Table& table, std::size_t source, bool only_raises) {
  const Heading heading = parse_heading(table.sources[source], Heading::error);
  return (heading.per > 0 ? heading.stem : table.sources[source]) + (only_raises ? " shifts" : "");
}

std::string csv_header(const Table& table, ErrorColumns errors) {
  std::string header;
  std::set<std::string> used;
  for (const std::size_t a : axis_order(table)) {
    std::string name = table.axes[a].name;
    if (!used.insert(name).second) name += std::to_string(a + 1);
    header += csv_cell(name + "_lo") + "," + csv_cell(name + "_hi") + ",";
  }
  header += "value";
  if (errors == ErrorColumns::total) return header + ",error\n";
  std::vector<bool> lowers(table.sources.size());
  std::vector<bool> down_raises(table.sources.size());
  for (const Row& row : table.rows) {
    for (const Error& error : row.errors) {
      if (std::min(error.down, error.up) < 0) lowers[error.source] = true;
      if (error.down > 0) down_raises[error.source] = true;
    }
  }
  for (std::size_t s = 0; s < table.sources.size(); ++s) {
    const std::string name = source_name(table, s, down_raises[s] && !lowers[s]);
    header += "," + csv_cell(name + "+") + "," + csv_cell(name + "-");
  }
  return header + "\n";
}

}  // namespace

std::string csv_cell(std::string_view text) {
  // A spreadsheet would run a cell that starts with one of these; an apostrophe makes it text.
  const bool formula = !trim(text).empty() && contains("=+-@", trim(text).substr(0, 1));
  std::string cell = formula ? "'" : "";
  for (const char c : text) {
    if (c == '"') cell += '"';
    cell += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  }
  return contains_any(cell, {",", ";", "\"", "#", "'"}) ? '"' + cell + '"' : cell;
}

std::string to_csv(const Table& table, ErrorColumns errors) {
  std::string text = csv_header(table, errors);
  const auto out = std::back_inserter(text);
  const auto order = axis_order(table);
  for (const Row& row : table.rows) {
    for (const std::size_t a : order) fmt::format_to(out, "{},{},", row.bins[a].lo, row.bins[a].hi);
    fmt::format_to(out, "{}", row.value);
    if (errors == ErrorColumns::total) {
      fmt::format_to(out, ",{}\n", tidy(total_error(row.errors)));
      continue;
    }
    std::vector<Error> by_source(table.sources.size());
    for (const Error& error : row.errors) by_source[error.source] = error;
    for (const Error& error : by_source) fmt::format_to(out, ",{},{}", error.up, error.down);
    text += '\n';
  }
  return text;
}

}  // namespace rapidiff::data
