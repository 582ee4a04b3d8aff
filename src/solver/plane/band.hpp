#pragma once

#include <complex>
#include <vector>

#include "solver/plane/matrix.hpp"

namespace rapidiff::solver::plane {

/// A matrix along one axis: the sum of one square block for each element, where neighbours share a corner.
/// It acts on all the columns of a Matrix at once.
struct Band {
  std::size_t order = 0;
  std::vector<double> blocks;  ///< row-major, order + 1 rows each

  [[nodiscard]] std::size_t block_size() const { return (order + 1) * (order + 1); }
  [[nodiscard]] std::size_t elements() const { return blocks.size() / block_size(); }
};

[[nodiscard]] Matrix operator*(const Band& band, const Matrix& columns);

/// The LU factors of shift * mass + scale * stiffness.
class BandSolver {
 public:
  BandSolver(std::complex<double> shift, const Band& mass, double scale, const Band& stiffness);

  /// out = keep * out + Re(weight * inverse * load).
  void update(double keep, std::complex<double> weight, const Matrix& load, Matrix& out) const;

 private:
  std::size_t order_;
  /// In the layout of a Band: L below the diagonal, U above it, and the reciprocal pivots on it.
  std::vector<std::complex<double>> factors_;
};

}  // namespace rapidiff::solver::plane
