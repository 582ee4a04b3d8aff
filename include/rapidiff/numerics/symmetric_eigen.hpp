#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::numerics {

/// Eigenvalues and eigenvectors of real symmetric matrices of one size, without allocating for each.
class SymmetricEigen {
 public:
  explicit SymmetricEigen(std::size_t size);

  /// Reads the lower triangle of the row-major `matrix`. Gives NaN if that is not finite.
  void compute(std::span<const double> matrix);

  /// In ascending order.
  [[nodiscard]] std::span<const double> values() const { return values_; }
  /// Row-major, one normalised eigenvector in each row.
  [[nodiscard]] std::span<const double> vectors() const { return vectors_; }

 private:
  std::vector<double> values_;
  std::vector<double> vectors_;
  std::vector<std::size_t> order_;
  Array workspace_;
};

}  // namespace rapidiff::numerics
