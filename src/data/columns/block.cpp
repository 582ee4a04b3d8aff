#include "data/columns/layout.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

void add_bin_of(TableBuilder& builder, const AxisColumns& axis, const Cells& cells, bool is_plain) {
  const auto cell = [&](Column column) { return column ? cells[*column] : std::string_view(); };
  if (!axis.centre || !is_missing(cell(axis.lo)) || !is_missing(cell(axis.hi))) {
    builder.add_edges(cell(axis.lo), cell(axis.hi));
    if (axis.centre && is_plain) builder.check_centre(cell(axis.centre));
  } else if (axis.below || axis.above) {
    builder.add_centre_and_reach(cell(axis.centre), cell(axis.below), cell(axis.above), axis.share);
  } else {
    builder.add_position(cell(axis.centre), !is_plain);
  }
}

void settle_lone_side(ErrorColumnPair& pair) {
  if ((pair.down && pair.up) || !pair.heading.side_needs_partner) return;
  pair.down = pair.up = pair.up ? pair.up : pair.down;
  pair.heading.side = Heading::both;
  pair.heading.label = pair.heading.name;
}

}  // namespace

Block::Block(Reader& reader, std::size_t line, const Preamble& preamble, Layout layout)
    : layout_(std::move(layout)) {
  reader.check_limit(layout_.count, limits::columns, "columns", line);
  if (!layout_.problem.empty()) {
    for (std::size_t v = 0; v < std::max<std::size_t>(layout_.values.size(), 1); ++v)
      data::fail(reader.add_table(line, preamble), line, layout_.problem);
    return;
  }
  std::vector<Heading> axes;
  for (const AxisColumns& columns : layout_.axes) axes.push_back(columns.heading);
  // An overruling of any column has been used, whichever of the tables is asked for.
  std::uint64_t overrulings = 0;
  for (const Heading& heading : layout_.headings) overrulings |= heading.overrulings;
  for (ValueColumns& value : layout_.values) {
    Preamble own = preamble;
    for (const Qualifier& qualifier : value.qualifiers) own.add(qualifier);
    TableBuilder& builder = builders_.emplace_back(reader, line, own, axes, value.heading);
    builder.set_layout(layout_.is_plain, overrulings);
    for (const Heading& heading : layout_.others) builder.add_column(heading);
    for (const std::string& text : layout_.notes) builder.note(text);
    for (ErrorColumnPair& pair : value.errors) {
      settle_lone_side(pair);
      pair.source = builder.add_source(pair.heading);
    }
  }
}

void Block::note(const std::string& text) {
  for (TableBuilder& builder : builders_) builder.note(text);
}

void Block::fail(std::size_t line, std::string_view cause) {
  for (TableBuilder& builder : builders_) builder.fail(line, cause);
}

void Block::add_row(Cells cells, std::size_t line) {
  while (cells.size() > layout_.count && cells.back().empty()) cells.pop_back();
  const auto cell = [&](Column column) {
    return column && *column < cells.size() ? cells[*column] : std::string_view();
  };
  for (std::size_t v = 0; v < builders_.size(); ++v) {
    TableBuilder& builder = builders_[v];
    const std::size_t column = layout_.values[v].column;
    // A row without a value may lack its errors too. Any other short row may be a truncated one.
    const bool has_value = column >= cells.size() || !(is_missing(cells[column]) || is_limit(cells[column]));
    if (cells.size() > layout_.count || (cells.size() < layout_.count && has_value)) {
      builder.fail(line, "this row has " + std::to_string(cells.size()) + " columns, but the header has " +
                             std::to_string(layout_.count) +
                             (cells.size() > layout_.count ? "; check its delimiters and decimal marks"
                                                           : "; write '-' for a missing number"));
    }
    if (!builder.begin_row(cell(column), line)) continue;
    for (const AxisColumns& axis : layout_.axes) add_bin_of(builder, axis, cells, layout_.is_plain);
    for (const ErrorColumnPair& pair : layout_.values[v].errors) {
      pair.down == pair.up ? builder.add_error(pair.source, cell(pair.up))
                           : builder.add_error(pair.source, cell(pair.down), cell(pair.up));
    }
    builder.end_row();
  }
}

void Block::finish() {
  for (TableBuilder& builder : builders_) builder.finish();
}

}  // namespace rapidiff::data
