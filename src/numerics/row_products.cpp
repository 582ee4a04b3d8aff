#include "rapidiff/numerics/row_products.hpp"

#include <algorithm>

#include "numerics/block_product.hpp"
#include "numerics/lanes.hpp"
#include "numerics/parallel.hpp"

namespace rapidiff::numerics {
namespace {

/// Rows go in blocks, so that each load serves several multiply-adds.
constexpr std::size_t row_block = 4;

}  // namespace

void combine_rows(std::span<const double> coefficients, std::span<const double> rows, std::size_t nodes,
                  std::span<double> out) {
  const std::size_t inner = rows.size() / nodes;
  const std::size_t count = out.size() / nodes;
  constexpr std::size_t share = 4 * row_block;
  parallel_for((count + share - 1) / share, count * rows.size(), [=](std::size_t part) {
    const std::size_t first = part * share;
    multiply({std::min(share, count - first), inner, nodes}, {coefficients.data() + first * inner, inner},
             {rows.data(), nodes}, {&out[first * nodes], nodes});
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
