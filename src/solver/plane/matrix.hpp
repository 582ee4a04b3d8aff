#pragma once

#include <cstddef>
#include <span>

#include "rapidiff/numerics/row_products.hpp"
#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::solver::plane {

/// A row-major matrix, padded with zeros in both directions for the vector kernels.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), values_(numerics::padded(rows) * numerics::padded(columns)) {}

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::size_t stride() const { return numerics::padded(columns_); }

  double& operator()(std::size_t i, std::size_t j) { return values_[i * stride() + j]; }
  const double& operator()(std::size_t i, std::size_t j) const { return values_[i * stride() + j]; }

  /// `count` whole rows, with their padding.
  [[nodiscard]] std::span<double> slice(std::size_t first, std::size_t count = 1) {
    return {values_.data() + first * stride(), count * stride()};
  }
  [[nodiscard]] std::span<const double> slice(std::size_t first, std::size_t count = 1) const {
    return {values_.data() + first * stride(), count * stride()};
  }
  [[nodiscard]] std::span<double> flat() { return slice(0, rows_); }
  [[nodiscard]] std::span<const double> flat() const { return slice(0, rows_); }

  /// The storage, for a matrix whose sizes need no padding.
  [[nodiscard]] numerics::Array release() && { return std::move(values_); }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  numerics::Array values_;
};

/// Copies unpadded row-major values.
[[nodiscard]] Matrix to_matrix(std::span<const double> values, std::size_t columns);
[[nodiscard]] Matrix transposed(const Matrix& a);
[[nodiscard]] Matrix operator*(const Matrix& a, const Matrix& b);

}  // namespace rapidiff::solver::plane
