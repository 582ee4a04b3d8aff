#include "rapidiff/numerics/row_products.hpp"

#include <algorithm>

#include "numerics/lanes.hpp"
#include "numerics/parallel.hpp"

namespace rapidiff::numerics {
namespace {

/// Rows go in blocks, so that each load serves several multiply-adds.
constexpr std::size_t row_block = 4;

/// B rows of combine_rows, on V vectors of nodes.
template <int W, int B, int V>
void combine_tile(const double* coefficients, std::size_t inner, const double* rows, std::size_t nodes,
                  double* out) {
  Vec<W> sums[B][V] = {};
  for (std::size_t k = 0; k < inner; ++k) {
    for (int v = 0; v < V; ++v) {
      const Vec<W> row = load<W>(rows + k * nodes + v * W);
      for (int m = 0; m < B; ++m) sums[m][v] += coefficients[m * inner + k] * row;
    }
  }
  for (int m = 0; m < B; ++m) {
    for (int v = 0; v < V; ++v) store<W>(out + m * nodes + v * W, sums[m][v]);
  }
}

template <int W, int B>
void combine_block(const double* coefficients, std::size_t inner, const double* rows, std::size_t nodes,
                   double* out) {
  constexpr int wide = W == 8 ? 4 : 2;
  std::size_t i = 0;
  // A single row needs more vectors, or each multiply-add would wait for the last.
  for (; B == 1 && i + 8 * W <= nodes; i += 8 * W)
    combine_tile<W, 1, 8>(coefficients, inner, rows + i, nodes, out + i);
  for (; i + wide * W <= nodes; i += wide * W)
    combine_tile<W, B, wide>(coefficients, inner, rows + i, nodes, out + i);
  for (; i < nodes; i += W) combine_tile<W, B, 1>(coefficients, inner, rows + i, nodes, out + i);
}

}  // namespace

void combine_rows(std::span<const double> coefficients, std::span<const double> rows, std::size_t nodes,
                  std::span<double> out) {
  const std::size_t inner = rows.size() / nodes;
  const std::size_t count = out.size() / nodes;
  parallel_for((count + row_block - 1) / row_block, count * rows.size(), [=](std::size_t block) {
    vectorised([=]<int W>() {
      std::size_t m = block * row_block;
      if (m + row_block <= count) {
        return combine_block<W, row_block>(coefficients.data() + m * inner, inner, rows.data(), nodes,
                                           &out[m * nodes]);
      }
      for (; m < count; ++m)
        combine_block<W, 1>(coefficients.data() + m * inner, inner, rows.data(), nodes, &out[m * nodes]);
    });
  });
}

void dot_rows(std::span<const double> rows, std::span<const double> weight, std::span<double> out) {
  const std::size_t nodes = weight.size();
  vectorised([=]<int W>() {
    for (std::size_t first = 0; first < out.size(); first += row_block) {
      const double* row[row_block];
      for (std::size_t m = 0; m < row_block; ++m) row[m] = &rows[std::min(first + m, out.size() - 1) * nodes];
      Vec<W> sums[row_block] = {};
      for (std::size_t i = 0; i < nodes; i += W) {
        for (std::size_t m = 0; m < row_block; ++m) sums[m] += load<W>(row[m] + i) * load<W>(&weight[i]);
      }
      for (std::size_t m = 0; m < row_block; ++m)
        out[std::min(first + m, out.size() - 1)] = sum_lanes<W>(sums[m]);
    }
  });
}

void weighted_gram(std::span<const double> rows, std::span<const double> weight, std::span<double> out) {
  const std::size_t nodes = weight.size();
  const std::size_t count = rows.size() / nodes;
  // A block that overhangs the matrix repeats its last row.
  const auto index = [count](std::size_t row) { return std::min(row, count - 1); };
  parallel_for((count + row_block - 1) / row_block, count * rows.size() / 2, [=](std::size_t block) {
    vectorised([=]<int W>() {
      constexpr std::size_t columns = W == 8 ? 4 : 2;
      const std::size_t top = block * row_block;
      for (std::size_t left = 0; left < top + row_block; left += columns) {
        Vec<W> sums[row_block][columns] = {};
        for (std::size_t i = 0; i < nodes; i += W) {
          for (std::size_t l = 0; l < columns; ++l) {
            const Vec<W> weighted = load<W>(&weight[i]) * load<W>(&rows[index(left + l) * nodes + i]);
            for (std::size_t m = 0; m < row_block; ++m)
              sums[m][l] += weighted * load<W>(&rows[index(top + m) * nodes + i]);
          }
        }
        for (std::size_t m = 0; m < row_block; ++m) {
          for (std::size_t l = 0; l < columns; ++l)
            out[index(top + m) * count + index(left + l)] = sum_lanes<W>(sums[m][l]);
        }
      }
    });
  });
}

}  // namespace rapidiff::numerics
