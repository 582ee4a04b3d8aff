#include "solver/plane/skeleton.hpp"

#include <algorithm>

#include "numerics/lanes.hpp"

namespace rapidiff::solver::plane {
namespace {

/// The unknowns lo <= i < hi along one axis.
struct IndexRange {
  int lo;
  int hi;

  /// The element edge nearest the middle, or -1 if none lies strictly inside.
  [[nodiscard]] int separator(int order) const {
    const int middle = (lo + hi - 1 + order) / (2 * order) * order;
    return middle > lo && middle < hi - 1 ? middle : -1;
  }
};

/// Nested dissection: the two halves come before the line that parts them, which keeps the fill-in low.
void dissect(IndexRange x, IndexRange y, int order, int stride, std::vector<int>& unknowns) {
  const int x_cut = x.separator(order);
  const int y_cut = y.separator(order);
  if (x_cut >= 0 && (y_cut < 0 || x.hi - x.lo >= y.hi - y.lo)) {
    dissect({x.lo, x_cut}, y, order, stride, unknowns);
    dissect({x_cut + 1, x.hi}, y, order, stride, unknowns);
    x = {x_cut, x_cut + 1};
  } else if (y_cut >= 0) {
    dissect(x, {y.lo, y_cut}, order, stride, unknowns);
    dissect(x, {y_cut + 1, y.hi}, order, stride, unknowns);
    y = {y_cut, y_cut + 1};
  }
  for (int i = x.lo; i < x.hi; ++i) {
    for (int j = y.lo; j < y.hi; ++j) {
      if (i % order == 0 || j % order == 0) unknowns.push_back(i * stride + j);
    }
  }
}

void list_local_unknowns(Skeleton& skeleton, int order, int stride) {
  skeleton.place.resize(skeleton.inner + skeleton.outer);
  for (const bool outer : {false, true}) {
    for (int a = 0; a <= order; ++a) {
      for (int b = 0; b <= order; ++b) {
        if ((a % order == 0 || b % order == 0) != outer) continue;
        skeleton.place[a * (order + 1) + b] = static_cast<int>(skeleton.offsets.size());
        skeleton.offsets.push_back(a * stride + b);
      }
    }
  }
}

void find_pattern(Skeleton& skeleton, std::size_t offsets) {
  const std::size_t outer = skeleton.outer;
  std::vector<int> number(offsets);
  for (std::size_t k = 0; k < skeleton.unknowns.size(); ++k)
    number[skeleton.unknowns[k]] = static_cast<int>(k);
  // A slot is one outer unknown of one element.
  std::vector<int> slots;
  std::vector<std::vector<std::size_t>> slots_of(skeleton.unknowns.size());
  for (const int corner : skeleton.corners) {
    for (std::size_t k = 0; k < outer; ++k) {
      slots.push_back(number[corner + skeleton.offsets[skeleton.inner + k]]);
      slots_of[slots.back()].push_back(slots.size() - 1);
    }
  }

  skeleton.entries.resize(slots.size() * outer);
  skeleton.column_starts = {0};
  std::vector<int> entry_of_row(skeleton.unknowns.size());
  std::vector<int> rows;
  for (const std::vector<std::size_t>& column : slots_of) {
    rows.clear();
    for (const std::size_t slot : column)
      std::copy_n(&slots[slot / outer * outer], outer, std::back_inserter(rows));
    std::sort(rows.begin(), rows.end());
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    for (const int row : rows) {
      entry_of_row[row] = static_cast<int>(skeleton.rows.size());
      skeleton.rows.push_back(row);
    }
    skeleton.column_starts.push_back(static_cast<int>(skeleton.rows.size()));
    for (const std::size_t slot : column) {
      for (std::size_t k = 0; k < outer; ++k)
        skeleton.entries[slot * outer + k] = entry_of_row[slots[slot / outer * outer + k]];
    }
  }
}

}  // namespace

Skeleton make_skeleton(std::size_t x_elements, std::size_t y_elements, std::size_t order) {
  const auto p = static_cast<int>(order);
  const auto nx = static_cast<int>(x_elements * order + 1);
  const auto ny = static_cast<int>(y_elements * order + 1);
  const auto stride = static_cast<int>(numerics::padded(ny));
  Skeleton skeleton;
  skeleton.inner = (order - 1) * (order - 1);
  skeleton.outer = 4 * order;
  list_local_unknowns(skeleton, p, stride);
  for (int i = 0; i + 1 < nx; i += p) {
    for (int j = 0; j + 1 < ny; j += p) skeleton.corners.push_back(i * stride + j);
  }
  dissect({0, nx}, {0, ny}, p, stride, skeleton.unknowns);
  find_pattern(skeleton, static_cast<std::size_t>(nx) * stride);
  return skeleton;
}

}  // namespace rapidiff::solver::plane
