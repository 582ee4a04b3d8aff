#include "numerics/block_product.hpp"

#include "numerics/lanes.hpp"

namespace rapidiff::numerics {
namespace {

struct Product {
  ProductSize size;
  Coefficients a;
  Block<const double> b;
  Block<double> c;
  Into into;

  /// R rows of V vectors, whose sums stay in registers.
  template <int W, int R, int V>
  void tile(std::size_t row, std::size_t column) const {
    Vec<W> sums[R][V] = {};
    const double* from_a = a.first + row * a.row_step;
    const double* from_b = b.first + column;
    for (std::size_t k = 0; k < size.inner; ++k, from_a += a.column_step, from_b += b.stride) {
      for (int v = 0; v < V; ++v) {
        const Vec<W> entries = load<W>(from_b + v * W);
        for (int r = 0; r < R; ++r) sums[r][v] += from_a[r * a.row_step] * entries;
      }
    }
    const auto write = [&](const auto& result) {
      double* to = c.first + row * c.stride + column;
#pragma GCC unroll 4
      for (int r = 0; r < R; ++r, to += c.stride) {
#pragma GCC unroll 8
        for (int v = 0; v < V; ++v) store<W>(to + v * W, result(to + v * W, sums[r][v]));
      }
    };
    if (into == Into::replace) return write([](const double*, const Vec<W>& sum) { return sum; });
    const double sign = into == Into::add ? 1 : -1;
    write([sign](const double* old, const Vec<W>& sum) { return load<W>(old) + sign * sum; });
  }

  /// R rows from `column` on, in tiles as wide as fit.
  template <int W, int R, int V>
  void strip(std::size_t row, std::size_t column = 0) const {
    for (; column + (V - 1) * W < size.columns; column += V * W) tile<W, R, V>(row, column);
    if constexpr (V > 1) strip<W, R, V / 2>(row, column);
  }
};

}  // namespace

// Eight sums or more are needed at once, or each multiply-add would wait for the last.
void multiply(ProductSize size, Coefficients a, Block<const double> b, Block<double> c, Into into) {
  vectorised([&]<int W>() {
    const Product product{size, a, b, c, into};
    std::size_t row = 0;
    for (; row + 4 <= size.rows; row += 4) product.strip<W, 4, W == 8 ? 4 : 2>(row);
    for (; row + 2 <= size.rows; row += 2) product.strip<W, 2, 4>(row);
    if (row < size.rows) product.strip<W, 1, 8>(row);
  });
}

}  // namespace rapidiff::numerics
