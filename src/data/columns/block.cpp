#include "data/columns/layout.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

void add_bin_of(TableBuilder& builder, const AxisColumns& axis, const Cells& cells, bool from_hepdata) {
  const auto cell = [&](Column column) { return column ? cells[*column] : std::string_view(); };
  if (!axis.centre || !is_missing(cell(axis.lo)) || !is_missing(cell(axis.hi))) {
    builder.add_edges(cell(axis.lo), cell(axis.hi));
    if (axis.centre && !from_hepdata) builder.check_centre(cell(axis.centre));
  } else if (axis.below || axis.above) {
    builder.add_centre_and_reach(cell(axis.centre), cell(axis.below), cell(axis.above), axis.share);
  } else {
    builder.add_position(cell(axis.centre), from_hepdata);
  }
}

}  // namespace

Block::Block(Reader& reader, std::size_t line, const Preamble& preamble, Layout layout)
    : layout_(std::move(layout)) {
  reader.check_limit(layout_.count, limits::columns, "columns", line);
  std::vector<Axis> axes;
  for (const AxisColumns& columns : layout_.axes) axes.push_back(columns.axis);
  for (const ValueColumns& value : layout_.values) {
    Preamble own = preamble;
    for (const Qualifier& qualifier : value.qualifiers) own.add(qualifier);
    builders_.emplace_back(reader, line, own, axes, value.heading);
    has_negative_.emplace_back(value.errors.size());
    for (const ErrorColumnPair& pair : value.errors) {
      if (!pair.down || !pair.up)
        builders_.back().note("the error " + in_quotes(pair.label) + " has a column for one side only");
    }
  }
  if (layout_.ignored.empty()) return;
  std::string names;
  for (std::size_t i = 0; i < layout_.ignored.size() && i < 10; ++i) {
    names += (i > 0 ? ", " : "") + in_quotes(layout_.ignored[i]);
  }
  note("not understood, and ignored: column " + names +
       "; name an error 'error', 'stat' or 'sys', and give a relative one in percent, as in 'sys [%]'");
}

void Block::note(const std::string& text) {
  for (TableBuilder& builder : builders_) builder.note(text);
}

void Block::add_errors(std::size_t value, const Cells& cells) {
  TableBuilder& builder = builders_[value];
  const auto& errors = layout_.values[value].errors;
  for (std::size_t e = 0; e < errors.size(); ++e) {
    const ErrorColumnPair& pair = errors[e];
    const auto shift = [&](Column column) {
      return column ? builder.shift(cells[*column], pair.percent) : 0;
    };
    const double up = shift(pair.up);
    const double down = pair.down == pair.up ? -up : shift(pair.down);
    if (down < 0 || up < 0) has_negative_[value][e] = true;
    builder.add_error(pair.label, down, up);
  }
}

void Block::add_row(Cells cells, std::size_t line) {
  while (cells.size() > layout_.count && cells.back().empty()) cells.pop_back();
  for (std::size_t v = 0; v < builders_.size(); ++v) {
    TableBuilder& builder = builders_[v];
    const std::size_t column = layout_.values[v].column;
    // A row without a value may lack its errors too. Any other short row may be a truncated one.
    const bool has_value = column >= cells.size() || !is_missing(cells[column]);
    if (cells.size() > layout_.count || (cells.size() < layout_.count && has_value)) {
      builder.fail(line, "this row has " + std::to_string(cells.size()) + " columns, but the header has " +
                             std::to_string(layout_.count) +
                             (cells.size() > layout_.count ? "; check its delimiters and decimal marks"
                                                           : "; write '-' for a missing number"));
    }
    if (!builder.begin_row(column < cells.size() ? cells[column] : "", line)) continue;
    for (const AxisColumns& axis : layout_.axes) add_bin_of(builder, axis, cells, layout_.from_hepdata);
    add_errors(v, cells);
    builder.end_row();
  }
}

void Block::finish() {
  for (std::size_t v = 0; v < builders_.size(); ++v) {
    const auto& errors = layout_.values[v].errors;
    for (std::size_t e = 0; e < errors.size(); ++e) {
      // Two columns without a single minus sign hold the sizes of the two sides, not signed shifts.
      if (!layout_.from_hepdata && !has_negative_[v][e]) builders_[v].negate_lower_sides(errors[e].label);
    }
    builders_[v].finish();
  }
}

}  // namespace rapidiff::data
