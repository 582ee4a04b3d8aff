#include <algorithm>
#include <cmath>
#include <tuple>

#include "data/meaning/meaning.hpp"
#include "data/reader.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

/// Far beyond any measurement, and small enough that no product of a value, a percentage and a unit
/// overflows.
constexpr double largest_figure = 1e100;

std::string count_of_rows(std::size_t count) {
  return std::to_string(count) + (count == 1 ? " row" : " rows");
}

/// Two blocks that were pasted together without a header between them would be fitted as one.
void note_repeated_bins(Table& table) {
  if (table.axes.empty()) return;
  std::vector<const Row*> rows;
  rows.reserve(table.rows.size());
  for (const Row& row : table.rows) rows.push_back(&row);
  std::stable_sort(rows.begin(), rows.end(), [](const Row* a, const Row* b) {
    return std::lexicographical_compare(
        a->bins.begin(), a->bins.end(), b->bins.begin(), b->bins.end(),
        [](const auto& x, const auto& y) { return std::tie(x.lo, x.hi) < std::tie(y.lo, y.hi); });
  });
  const auto twin = std::adjacent_find(rows.begin(), rows.end(),
                                       [](const Row* a, const Row* b) { return a->bins == b->bins; });
  if (twin == rows.end()) return;
  add_note(table, "lines " + std::to_string(twin[0]->line) + " and " + std::to_string(twin[1]->line) +
                      " have the same bin; both are kept");
}

}  // namespace

TableBuilder::TableBuilder(Reader& reader, std::size_t line, const Preamble& preamble, std::vector<Axis> axes,
                           std::string_view quantity, std::string_view unit)
    : reader_(&reader), remarks_(preamble.remarks), labelled_(axes.size()) {
  reader.check_limit(++reader.begun_, limits::tables, "tables", line);
  reader.check_limit(axes.size(), limits::axes, "axes", line);
  // Every table has its own copy of what stands above all of them.
  auto& bytes = reader.heading_bytes_ += preamble.name.size() + quantity.size();
  for (const auto& q : preamble.qualifiers) bytes += q.name.size() + q.unit.size() + q.value.size() + 32;
  for (const auto& remark : preamble.remarks) bytes += remark.size() + 32;
  for (const auto& axis : axes) bytes += axis.name.size() + axis.unit.size();
  reader.check_limit(bytes, limits::file_bytes / 4, "bytes of headings in all tables", line);

  const Heading heading =
      trim(unit).empty() ? split_unit(quantity) : Heading{std::string(quantity), std::string(unit)};
  table_.file = reader.file();
  table_.line = line;
  table_.name = preamble.name;
  table_.quantity = heading.name;
  table_.unit = heading.unit;
  table_.qualifiers = preamble.qualifiers;
  table_.axes = std::move(axes);
}

void TableBuilder::fail(std::size_t line, std::string_view cause) {
  if (table_.fault.empty()) table_.fault = reader_->fault(line, cause).what();
}

void TableBuilder::note(const std::string& text) { add_note(table_, text); }

double TableBuilder::number(std::string_view text, std::string_view what) {
  const auto value = reader_->number(text, row_.line);
  if (value && std::abs(*value) <= largest_figure) return *value;
  const bool grouped =
      text.find_first_not_of("+-0123456789,.' ") == text.npos && contains_any(text, {",", ".", "'", " "});
  fail(row_.line, "the " + std::string(what) + " " + in_quotes(text) +
                      (value ? " is too large" : " is not a finite number") +
                      (grouped ? "; write it without thousands separators" : ""));
  return 0;
}

bool TableBuilder::begin_row(std::string_view value, std::size_t line) {
  reader_->check_limit(++reader_->rows_, limits::rows, "rows", line);
  ++rows_begun_;
  if (!table_.fault.empty()) return false;
  if (is_missing(value)) {
    if (table_.dropped_rows++ == 0) first_dropped_ = line;
    return false;
  }
  row_ = {{}, 0, {}, line};
  row_is_open_ended_ = false;
  row_.value = number(value, "value");
  return true;
}

void TableBuilder::add_bin(double lo, double hi) {
  if (lo > hi)
    fail(row_.line, "the bin's lower edge lies above its upper edge; check the order of the columns");
  row_.bins.push_back({lo, hi});
}

void TableBuilder::add_edges(std::string_view lo, std::string_view hi) {
  if (is_infinite(lo) || is_infinite(hi)) {
    row_is_open_ended_ = true;
    return add_bin(0, 0);
  }
  const double lower = number(lo, "edge");
  add_bin(lower, number(hi, "edge"));
}

void TableBuilder::check_centre(std::string_view centre) {
  const auto x = reader_->number(centre, row_.line);
  if (!x || row_is_open_ended_) return;
  const physics::Interval& bin = row_.bins.back();
  const double slack = 1e-6 * std::abs(*x);
  if (*x >= bin.lo - slack && *x <= bin.hi + slack) return;
  fail(row_.line, "the position " + in_quotes(centre) +
                      " lies outside its bin's edges; if those are distances from it, name them 'exl' and "
                      "'exh'");
}

void TableBuilder::add_centre_and_reach(std::string_view centre, std::string_view below,
                                        std::string_view above, double share) {
  const double x = number(centre, "position");
  const auto edge = [&](std::string_view reach, double side) {
    const double distance = is_missing(reach) ? 0 : share * std::abs(number(reach, "bin width"));
    return distance == 0 ? x : tidy(x + side * distance);
  };
  const double lower = std::min(edge(below, -1), x);
  add_bin(lower, std::max(edge(above, +1), x));
}

void TableBuilder::add_position(std::string_view text, bool may_be_label) {
  if (const auto point = reader_->number(text, row_.line)) return add_centre_and_reach(text, "", "");
  auto rest = text;
  const auto range = take_range(rest);
  if (range && is_any(rest, {"", "%", "pct", "\\%"})) return add_bin(range->lo, range->hi);
  const std::size_t index = row_.bins.size();
  Axis& axis = table_.axes[index];
  if (!may_be_label || (axis.kind != AxisKind::other && axis.kind != AxisKind::unnamed)) {
    return add_centre_and_reach(text, "", "");
  }
  if (!labelled_[index])
    note("the axis " + in_quotes(axis.name) + " holds text, which is replaced by the row's number");
  labelled_[index] = true;
  axis.kind = AxisKind::other;
  add_bin(static_cast<double>(rows_begun_), static_cast<double>(rows_begun_));
}

double TableBuilder::shift(std::string_view text, bool percent) {
  text = trim(text);
  if (text.starts_with("±")) text.remove_prefix(std::string_view("±").size());
  const bool marked = text.ends_with('%');
  if (marked) text.remove_suffix(1);
  if (is_missing(text)) {
    // Dashes or nothing say that there is no such error; "nan" may also be a failed calculation.
    if (first_unknown_error_ == 0 && std::any_of(text.begin(), text.end(), is_letter))
      first_unknown_error_ = row_.line;
    return 0;
  }
  const double size = number(text, "error");
  return percent || marked ? size * std::abs(row_.value) / 100 : size;
}

void TableBuilder::add_error(std::string_view label, double down, double up) {
  reader_->check_limit(++reader_->errors_, limits::errors, "errors", row_.line);
  std::string name(label.empty() ? "error" : label.substr(0, 500));
  const auto source_named = [&]() -> Source& {
    const auto entry = sources_.try_emplace(name, Source{table_.sources.size(), 0, 0});
    if (entry.second) table_.sources.push_back(name);
    return entry.first->second;
  };
  Source* source = &source_named();
  source->repeats = source->row == rows_begun_ ? source->repeats + 1 : 1;
  source->row = rows_begun_;
  if (source->repeats > 1) {
    name += "_" + std::to_string(source->repeats);
    source = &source_named();
  }
  if (down != 0 || up != 0) row_.errors.push_back({source->index, down + 0.0, up + 0.0});
}

void TableBuilder::end_row() {
  if (row_is_open_ended_) {
    ++open_ended_;
  } else {
    table_.rows.push_back(std::move(row_));
  }
}

void TableBuilder::negate_lower_sides(const std::string& label) {
  const auto source = sources_.find(label);
  if (source == sources_.end()) return;
  for (Row& row : table_.rows) {
    for (Error& error : row.errors) {
      if (error.source == source->second.index) error.down = 0.0 - error.down;
    }
  }
}

void TableBuilder::rename_axes() {
  const auto& names = reader_->columns_;
  if (names.empty()) return;
  if (names.size() != table_.axes.size()) {
    return fail(table_.line,
                "this format names its own columns, so 'columns' can only name its axes, of which "
                "this table has " +
                    std::to_string(table_.axes.size()));
  }
  for (std::size_t a = 0; a < names.size(); ++a) {
    if (labelled_[a]) continue;
    const std::string unit = table_.axes[a].unit;
    table_.axes[a] = axis_named(names[a]);
    if (table_.axes[a].unit.empty()) table_.axes[a].unit = unit;
  }
}

void TableBuilder::note_dropped_rows() {
  if (table_.dropped_rows > 0) {
    note("dropped " + count_of_rows(table_.dropped_rows) + " with a missing value, the first in line " +
         std::to_string(first_dropped_));
  }
  if (open_ended_ > 0) note("dropped " + count_of_rows(open_ended_) + " with an infinite edge");
  table_.dropped_rows += open_ended_;
}

void TableBuilder::finish() {
  rename_axes();
  if (!table_.fault.empty()) table_.rows.clear();
  note_dropped_rows();
  if (first_unknown_error_ > 0) {
    note("errors that are no number are taken as 0, the first in line " +
         std::to_string(first_unknown_error_));
  }
  state_claims(table_, remarks_);
  convert_to_gev(table_, remarks_);
  resolve_total_error(table_);
  note_repeated_bins(table_);
  table_.number = reader_->tables_.size() + 1;
  reader_->tables_.push_back(std::move(table_));
}

}  // namespace rapidiff::data
