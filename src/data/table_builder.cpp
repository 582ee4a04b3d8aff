#include "data/table_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

/// Far beyond any measurement, and small enough that no product of a value, a percentage and a unit
/// overflows.
constexpr double largest_figure = 1e100;

double scaled(double number, std::optional<double> factor) {
  return factor ? tidy(number * *factor) : number;
}

/// 999, 9999, 999.9 and so on, which programs write where they have no number.
bool is_all_nines(double number) {
  return number >= 999 && fmt::format("{}", number).find_first_not_of("9.") == std::string::npos;
}

/// -999; or such a figure as 999, -1 or 1e30 with an error that is the same, or is lacking where it belongs.
bool is_placeholder(const Row& row, bool has_sources) {
  if (is_all_nines(-row.value)) return true;
  if (row.errors.empty()) return has_sources && (is_all_nines(row.value) || row.value == -99);
  return (row.value < 0 || row.value >= 1e20 || is_all_nines(row.value)) &&
         std::all_of(row.errors.begin(), row.errors.end(), [&](const Error& e) { return e.up == row.value; });
}

}  // namespace

TableBuilder::TableBuilder(Reader& reader, std::size_t line, const Preamble& preamble,
                           std::vector<Heading> axes, Heading value)
    : reader_(&reader),
      table_(&reader.add_table(line, preamble)),
      headings_{std::move(axes), std::move(value), {}, {}},
      remarks_(preamble.remarks) {
  reader.check_limit(headings_.axes.size(), limits::axes, "axes", line);
  const auto& names = reader.overrulings().names();
  const bool renames = !names.empty() && !reader.names_are_taken_;
  if (renames && names.size() != headings_.axes.size()) {
    fail(line,
         "this format names its own columns, so 'columns' can only name its axes, of which this table has " +
             std::to_string(headings_.axes.size()) + ", or overrule a heading, as in 'sys=percent'");
  }
  for (std::size_t a = 0; a < headings_.axes.size(); ++a) {
    Heading& axis = headings_.axes[a];
    if (renames && a < names.size()) {
      Heading named = reader.overrulings().heading(
          names[a], is_any(names[a], {"skip"}) ? Heading::unknown : Heading::centre);
      if (named.unit.empty()) named.unit = axis.unit;
      named.shown = axis.shown;
      axis = std::move(named);
    }
    require_role(axis, axis.role < Heading::value, "an axis");
    table_->axes.push_back(axis_of(axis));
    reader.count_heading_bytes(axis.name.size() + axis.unit.size(), line);
  }
  require_role(headings_.value, headings_.value.role == Heading::value, "a value");
  table_->quantity = headings_.value.name;
  table_->unit = headings_.value.unit;
  reader.count_heading_bytes(table_->quantity.size() + table_->unit.size(), line);
}

void TableBuilder::require_role(const Heading& heading, bool is_possible, std::string_view role) {
  if (is_possible) return;
  fail(table_->line, fmt::format("in this format {} can only be {}; change 'columns'", heading.shown, role));
}

void TableBuilder::add_column(const Heading& heading) {
  reader_->count_heading_bytes(heading.name.size() + heading.unit.size(), table_->line);
  headings_.others.push_back(heading);
}

void TableBuilder::set_layout(bool is_plain, std::uint64_t overrulings) {
  headings_.are_plain = is_plain;
  headings_.overrulings = overrulings;
}

std::size_t TableBuilder::add_source(Heading heading) {
  reader_->check_limit(headings_.sources.size() + headings_.others.size(), limits::columns, "columns",
                       table_->line);
  reader_->count_heading_bytes(heading.name.size(), table_->line);
  if (heading.role == Heading::skip) {
    add_column(heading);
    return skipped;
  }
  require_role(heading, heading.role == Heading::error, "an error, or skipped");
  const std::size_t count = ++namesakes_[heading.label];
  table_->sources.push_back(heading.label + (count > 1 ? "_" + std::to_string(count) : ""));
  table_->source_headings.push_back(heading.spelling);
  headings_.sources.push_back({std::move(heading)});
  return headings_.sources.size() - 1;
}

std::size_t TableBuilder::source(std::string_view label) {
  const std::string name(label.empty() ? "error" : label.substr(0, 500));
  Label& known = labels_[name];
  known.uses = known.row == rows_begun_ ? known.uses + 1 : 1;
  known.row = rows_begun_;
  if (known.uses > known.sources.size()) {
    Heading heading = reader_->overrulings().heading(name, Heading::error);
    heading.column = headings_.value.column;
    known.sources.push_back(add_source(std::move(heading)));
  }
  return known.sources[known.uses - 1];
}

void TableBuilder::fail(std::size_t line, std::string_view cause) { data::fail(*table_, line, cause); }

void TableBuilder::fail(const InputError& error) {
  if (table_->fault.empty()) table_->fault = error.what();
}

void TableBuilder::note_once(const std::string& text) { first_lines_.try_emplace(text, row_.line); }

void TableBuilder::drop_row(std::string_view cause) {
  ++dropped_.try_emplace(cause, Tally{0, row_.line}).first->second.rows;
  ++table_->dropped_rows;
}

std::optional<double> TableBuilder::plain_number(std::string_view text) {
  return reader_->number(text, row_.line, table_->number - 1);
}

double TableBuilder::number(std::string_view text, std::string_view what, std::optional<double> factor) {
  auto value = plain_number(text);
  if (!value && (value = parse_bare_exponent(text)))
    note_once("an exponent without its E is read as in Fortran");
  if (value && std::abs(*value) <= largest_figure) value = scaled(*value, factor);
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
  if (!table_->fault.empty()) return false;
  row_ = {{}, 0, {}, line};
  row_is_open_ended_ = false;
  if (is_missing(value) || is_limit(value)) {
    drop_row(is_missing(value) ? "a missing value" : "an upper or lower limit in place of a value");
    return false;
  }
  const Measured measured = parse_measured(value).value_or(Measured{value, {}});
  row_.value = scaled(number(measured.value, "value", measured.value_factor), headings_.value.factor);
  const auto side = [&](std::string_view text) { return figure(text, measured.error_factor); };
  for (std::size_t e = 0; e < measured.errors.size(); ++e) {
    const Measured::Error& error = measured.errors[e];
    const std::vector<std::string>& named = headings_.value.cell_labels;
    const std::size_t count = measured.errors.size();
    const std::string_view label = named.size() == count ? trim(named[e]) : usual_label(e, count);
    const std::size_t index = source(error.label.empty() ? label : error.label);
    const Figure up = side(error.up);
    error.down.empty() ? add_shifts(index, {-up.number, up.is_percentage}, up)
                       : add_error(index, side(error.down), up);
  }
  return true;
}

bool TableBuilder::skips_axis() {
  if (headings_.axes[row_.bins.size()].role != Heading::skip) return false;
  row_.bins.push_back({0, 0});
  return true;
}

void TableBuilder::add_bin(double lo, double hi) {
  if (lo > hi)
    fail(row_.line, "the bin's lower edge lies above its upper edge; check the order of the columns");
  row_.bins.push_back({lo, hi});
}

void TableBuilder::add_edges(std::string_view lo, std::string_view hi) {
  if (skips_axis()) return;
  if (is_infinite(lo) || is_infinite(hi)) {
    row_is_open_ended_ = true;
    return add_bin(0, 0);
  }
  const double lower = number(lo, "edge");
  add_bin(lower, number(hi, "edge"));
}

void TableBuilder::check_centre(std::string_view centre) {
  const auto x = plain_number(centre);
  if (!x || row_is_open_ended_) return;
  const physics::Interval& bin = row_.bins.back();
  const double slack = 1e-6 * std::abs(*x);
  if (*x >= bin.lo - slack && *x <= bin.hi + slack) return;
  fail(row_.line, "the position " + in_quotes(centre) +
                      " lies outside its bin's edges; if those are distances from it, name them 'exl' and "
                      "'exh', and if they bound the value, 'error-' and 'error+'");
}

void TableBuilder::add_centre_and_reach(std::string_view centre, std::string_view below,
                                        std::string_view above, double share) {
  if (skips_axis()) return;
  const double x = number(centre, "position");
  const auto edge = [&](std::string_view reach, double side) {
    const double distance = is_missing(reach) ? 0 : share * std::abs(number(reach, "bin width"));
    return distance == 0 ? x : tidy(x + side * distance);
  };
  const double lower = std::min(edge(below, -1), x);
  add_bin(lower, std::max(edge(above, +1), x));
}

void TableBuilder::add_position(std::string_view text, bool may_be_label) {
  if (skips_axis()) return;
  if (plain_number(text)) return add_centre_and_reach(text, "", "");
  auto rest = text;
  const auto range = take_range(rest);
  if (range && is_any(rest, {"", "%", "pct", "\\%"})) return add_bin(range->lo, range->hi);
  if (const auto measured = parse_measured(text);
      measured && measured->errors.size() == 1 && !measured->value_factor) {
    const Measured::Error& reach = measured->errors[0];
    return add_centre_and_reach(measured->value, reach.down.empty() ? reach.up : reach.down, reach.up);
  }
  Axis& axis = table_->axes[row_.bins.size()];
  if (!may_be_label || (axis.kind != AxisKind::other && axis.kind != AxisKind::unnamed)) {
    return add_centre_and_reach(text, "", "");
  }
  note_once("the axis " + in_quotes(axis.name) + " holds text, which is replaced by the row's number");
  axis.kind = AxisKind::other;
  add_bin(static_cast<double>(rows_begun_), static_cast<double>(rows_begun_));
}

TableBuilder::Figure TableBuilder::figure(std::string_view text, std::optional<double> factor) {
  text = trim(text);
  take_plus_minus(text);
  const bool is_percentage = text.ends_with('%');
  if (is_percentage) text.remove_suffix(1);
  if (!is_missing(text)) return {number(text, "error", is_percentage ? std::nullopt : factor), is_percentage};
  // Dashes or nothing say that there is no such error; "nan" may also be a failed calculation.
  if (std::any_of(text.begin(), text.end(), is_letter)) note_once("errors that are no number are taken as 0");
  return {};
}

double TableBuilder::shift(std::string_view text) {
  const Figure cell = figure(text);
  return cell.is_percentage ? cell.number * std::abs(row_.value) / 100 / headings_.value.factor.value_or(1)
                            : cell.number;
}

void TableBuilder::add_error(std::size_t source, std::string_view size) {
  const Figure up = source == skipped ? Figure{} : figure(size);
  add_shifts(source, {-up.number, up.is_percentage}, up);
}

void TableBuilder::add_error(std::size_t source, std::string_view down, std::string_view up) {
  const Figure upper = source == skipped ? Figure{} : figure(up);
  const Figure lower = source == skipped ? Figure{} : figure(down);
  if ((is_missing(trim(down)) && upper.number != 0) || (is_missing(trim(up)) && lower.number != 0))
    note_once("the error " + in_quotes(table_->sources[source]) +
              " counts half in rows that give one side only");
  add_error(source, lower, upper);
}

void TableBuilder::add_error(std::size_t source, Figure down, Figure up) {
  if (source != skipped) {
    headings_.sources[source].has_two_sides = true;
    headings_.sources[source].has_negative_side |= down.number < 0 || up.number < 0;
  }
  add_shifts(source, down, up);
}

void TableBuilder::add_shifts(std::size_t source, Figure down, Figure up) {
  reader_->check_limit(++reader_->errors_, limits::errors, "errors", row_.line);
  if (source == skipped || (down.number == 0 && up.number == 0)) return;
  const Heading& heading = headings_.sources[source].heading;
  const auto shift = [&](Figure figure) {
    const double per = figure.is_percentage ? 100 : heading.per.value_or(0);
    if (per == 0)
      return scaled(figure.number, heading.factor ? heading.factor : headings_.value.factor) + 0.0;
    if (per == 1 && heading.per_is_guessed) {
      const std::string choice = "; " + overrule_with(heading, "percent") + ", or =fraction, or =absolute";
      if (std::abs(figure.number) >= 1)
        fail(row_.line, "the relative error " + heading.shown + " is too large for a fraction" + choice);
      if (!std::exchange(headings_.sources[source].is_noted, true))
        note("the relative error " + heading.shown + " is taken as a fraction of the value" + choice);
    }
    return scaled(figure.number, heading.factor) * std::abs(row_.value) / per + 0.0;
  };
  row_.errors.push_back({source, shift(down), shift(up)});
}

void TableBuilder::end_row() {
  if (row_is_open_ended_) return drop_row("an infinite edge");
  if (is_placeholder(row_, !table_->sources.empty()))
    return drop_row("a placeholder such as -999, which is no measurement");
  if (std::any_of(row_.errors.begin(), row_.errors.end(), [](const Error& e) { return is_all_nines(-e.up); }))
    note_once("errors such as -999 look like placeholders, but are used");
  table_->rows.push_back(std::move(row_));
}

void TableBuilder::finish() {
  if (!table_->fault.empty()) table_->rows.clear();
  for (const auto& [cause, tally] : dropped_) {
    note(fmt::format("dropped {} row{} with {}, the first in line {}", tally.rows, tally.rows == 1 ? "" : "s",
                     cause, tally.first_line));
  }
  for (const auto& [text, line] : first_lines_) note(fmt::format("{}, the first in line {}", text, line));
  state_claims(*table_, remarks_);
  resolve_errors(*table_, headings_);
  resolve_units(*table_, headings_, remarks_);
  resolve_axes(*table_, headings_);
  account_for_columns(*table_, headings_, reader_->overrulings());
}

}  // namespace rapidiff::data
