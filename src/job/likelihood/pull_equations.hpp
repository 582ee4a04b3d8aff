#pragma once

#include <span>

#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::job {

/// The equations (1 + A^T A) b = h of the pulls b that minimise |r - A b|^2 + |b|^2, where h = A^T r.
/// Only the constructor allocates.
class PullEquations {
 public:
  /// Starts out factorised for A = 0.
  explicit PullEquations(std::size_t count = 0);

  /// Takes the lower triangle of A^T A, row-major, ahead of factorise().
  [[nodiscard]] std::span<double> gram() { return factor_; }

  /// Takes h ahead of solve(), and holds b after it.
  [[nodiscard]] std::span<double> pulls() { return pulls_; }

  void factorise();
  void solve();

 private:
  // Aligned, since the order of Eigen's sums depends on the addresses.
  numerics::Array factor_;  ///< L of 1 + A^T A = L L^T, column-major
  numerics::Array pulls_;
};

}  // namespace rapidiff::job
