#include <set>

#include "data/formats/yoda_object.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

struct YodaAxis {
  std::vector<std::string> edges;  ///< or the values of a discrete axis
  bool continuous = true;

  [[nodiscard]] std::size_t bins() const {
    return continuous && !edges.empty() ? edges.size() - 1 : edges.size();
  }
  /// A continuous axis has an underflow and an overflow; a discrete one has one "otherflow" in front.
  [[nodiscard]] std::size_t slots() const { return edges.size() + 1; }
};

/// The bin on each axis, from 0, of the row at `index`. The first axis runs fastest. Empty for a flow row.
std::optional<std::vector<std::size_t>> bins_at(const std::vector<YodaAxis>& axes, std::size_t index) {
  std::vector<std::size_t> bins;
  for (const YodaAxis& axis : axes) {
    const std::size_t slot = index % axis.slots();
    index /= axis.slots();
    if (slot == 0 || slot > axis.bins()) return std::nullopt;
    bins.push_back(slot - 1);
  }
  return bins;
}

void add_estimate_errors(TableBuilder& builder, const Cells& cells, const std::vector<std::string>& labels) {
  for (std::size_t c = 1; c + 1 < cells.size(); c += 2) {
    const std::string_view label = c / 2 < labels.size() ? std::string_view(labels[c / 2]) : "";
    // YODA keeps the total under an empty label.
    builder.add_error(builder.source(label.empty() && labels.size() > 1 ? "total" : label), cells[c],
                      cells[c + 1]);
  }
}

}  // namespace

void read_yoda_estimate(const YodaObject& object, std::string_view axis_types, Reader& reader) {
  reader.check_limit(axis_types.size(), limits::axes, "axes", object.line);
  TableBuilder builder = object.builder(axis_types.size(), reader);
  std::vector<YodaAxis> axes;
  std::size_t expected = 1;
  for (const char type : axis_types) {
    axes.push_back({object.list("edges(a" + std::to_string(axes.size() + 1) + ")", reader), type == 'd'});
    expected *= axes.back().slots();
    reader.check_limit(expected, limits::rows, "rows", object.line);
  }
  if (object.rows.size() != expected) {
    builder.fail(object.line, "the edges call for " + std::to_string(expected) +
                                  " rows, underflow and overflow included, but there are " +
                                  std::to_string(object.rows.size()));
  }
  const auto labels = object.list("errorlabels", reader);
  const auto masked_list = object.list("maskedbins", reader);
  const std::set<std::string> masked(masked_list.begin(), masked_list.end());
  for (std::size_t r = 0; r < object.rows.size(); ++r) {
    const auto bins = bins_at(axes, r);
    if (!bins || masked.contains(std::to_string(r))) continue;
    const Line& row = object.rows[r];
    const Cells cells = split_cells(row.text, ' ');
    if (cells.size() != 1 + 2 * labels.size() && !is_missing(cells[0]) &&
        !(labels.empty() && cells.size() == 3)) {
      builder.fail(row.number, "this row has " + std::to_string(cells.size()) +
                                   " columns, but ErrorLabels calls for " +
                                   std::to_string(1 + 2 * labels.size()));
    }
    if (!builder.begin_row(cells[0], row.number)) continue;
    for (std::size_t a = 0; a < axes.size(); ++a) {
      const std::string* edge = &axes[a].edges[(*bins)[a]];
      if (axes[a].continuous) {
        builder.add_edges(edge[0], edge[1]);
      } else {
        builder.add_position(*edge, true);
      }
    }
    add_estimate_errors(builder, cells, labels);
    builder.end_row();
  }
  builder.finish();
}

}  // namespace rapidiff::data
