#include "solver/plane/matrix.hpp"

#include <algorithm>

namespace rapidiff::solver::plane {

Matrix to_matrix(std::span<const double> values, std::size_t columns) {
  Matrix a(values.size() / columns, columns);
  for (std::size_t i = 0; i < a.rows(); ++i) std::copy_n(&values[i * columns], columns, &a(i, 0));
  return a;
}

Matrix transposed(const Matrix& a) {
  constexpr std::size_t tile = numerics::max_lanes;
  Matrix b(a.columns(), a.rows());
  const std::size_t from_stride = a.stride();
  const std::size_t to_stride = b.stride();
  for (std::size_t top = 0; top < a.rows(); top += tile) {
    for (std::size_t left = 0; left < a.columns(); left += tile) {
      const double* __restrict from = &a(top, left);
      double* __restrict to = &b(left, top);
      for (std::size_t j = 0; j < tile; ++j) {
        for (std::size_t i = 0; i < tile; ++i) to[j * to_stride + i] = from[i * from_stride + j];
      }
    }
  }
  return b;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix c(a.rows(), b.columns());
  numerics::combine_rows(a.flat(), b.slice(0, a.stride()), b.stride(), c.flat());
  return c;
}

}  // namespace rapidiff::solver::plane
