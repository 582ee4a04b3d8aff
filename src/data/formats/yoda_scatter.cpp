#include <cmath>

#include "data/formats/yoda_object.hpp"
#include "data/tree/tree.hpp"

namespace rapidiff::data {
namespace {

struct Part {
  std::string_view label;
  double down = 0;
  double up = 0;
};

/// "ErrorBreakdown: {0: {stat: {dn: -1, up: 1}}, 1: ...}" or a list of the same: the node of each point.
std::vector<std::optional<Node>> breakdown_by_point(const Tree& tree, std::size_t points) {
  std::vector<std::optional<Node>> nodes(points);
  for (const Node& document : tree.documents()) {
    const auto children = document.children();
    const std::size_t step = document.is_map() ? 2 : 1;
    for (std::size_t k = 0; k + step <= children.size(); k += step) {
      const double point = step == 2 ? parse_number(children[k].text()).value_or(-1) : static_cast<double>(k);
      if (point >= 0 && point < static_cast<double>(points))
        nodes[static_cast<std::size_t>(point)] = children[k + step - 1];
    }
  }
  return nodes;
}

std::vector<Part> parts_in(const Node& point) {
  std::vector<Part> parts;
  const auto children = point.children();
  for (std::size_t k = 0; k + 1 < children.size(); k += 2) {
    if (children[k].text().empty()) continue;  // the YODA library repeats the total under an empty label
    const auto side = [&](std::string_view key) {
      return parse_number(children[k + 1][key].text()).value_or(0);
    };
    parts.push_back({children[k].text(), side("dn"), side("up")});
  }
  return parts;
}

/// Rescaling or sorting a scatter leaves its breakdown as it was, so the breakdown counts only where it gives
/// the total.
bool add_up_to(const std::vector<Part>& parts, const Error& total) {
  std::vector<Error> errors;
  errors.reserve(parts.size());
  for (const Part& part : parts) errors.push_back({0, part.down, part.up});
  return std::abs(total_error(errors) - total_error({total})) <= 1e-3 * total_error({total});
}

}  // namespace

void read_yoda_scatter(const YodaObject& object, std::size_t dimension, Reader& reader) {
  TableBuilder builder = object.builder(dimension - 1, reader);
  const Line annotation = object.entry("errorbreakdown");
  const Tree tree(annotation.text, reader.file(), annotation.number);
  const auto breakdown = breakdown_by_point(tree, object.rows.size());
  // YODA 1.7 gave each variation, after the first and nameless one, two more columns.
  const auto variations = object.list("variations", reader);
  const std::size_t value = 3 * (dimension - 1);
  std::size_t stale = 0;
  for (std::size_t r = 0; r < object.rows.size(); ++r) {
    const Line& row = object.rows[r];
    const Cells cells = split_cells(row.text, ' ');
    if (cells.size() != value + 3 &&
        (variations.empty() || cells.size() != value + 1 + 2 * variations.size())) {
      builder.fail(row.number, "this point has " + std::to_string(cells.size()) + " columns instead of " +
                                   std::to_string(value + 3));
      break;
    }
    if (!builder.begin_row(cells[value], row.number)) continue;
    for (std::size_t c = 0; c < value; c += 3)
      builder.add_centre_and_reach(cells[c], cells[c + 1], cells[c + 2]);
    const auto shift = [&](std::size_t c) { return builder.shift(cells[c]); };
    const Error total{0, -std::abs(shift(value + 1)), std::abs(shift(value + 2))};
    const auto& node = breakdown[r];
    std::vector<Part> parts = node ? parts_in(*node) : std::vector<Part>();
    for (std::size_t c = value + 3; !node && c < cells.size(); c += 2) {
      parts.push_back({variations[(c - value) / 2], -shift(c), shift(c + 1)});
    }
    const bool use_parts = !parts.empty() && add_up_to(parts, total);
    if (!use_parts && parts.size() > 1) ++stale;
    if (!use_parts) parts = {{"error", total.down, total.up}};
    for (const Part& part : parts)
      builder.add_error(builder.source(part.label), TableBuilder::Figure{part.down},
                        TableBuilder::Figure{part.up});
    builder.end_row();
  }
  if (stale > 0) {
    builder.note("the error breakdown does not give the total error at " + std::to_string(stale) +
                 " points, where the total is used");
  }
  builder.finish();
}

}  // namespace rapidiff::data
