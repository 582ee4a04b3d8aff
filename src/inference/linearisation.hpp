#pragma once

#include <span>
#include <vector>

#include "rapidiff/inference/problem.hpp"

namespace rapidiff::inference {

[[nodiscard]] double dot(std::span<const double> a, std::span<const double> b);

/// chi2 at x, infinite where it is not finite. Leaves the residuals in `residuals`.
[[nodiscard]] double chi_squared_into(Problem& problem, std::span<const double> x,
                                      std::span<double> residuals);

/// The width of parameter k's range or, where that is infinite, the size of its value (at least 1).
[[nodiscard]] double extent(const Bounds& bounds, std::span<const double> x, std::size_t k);

void clamp_into(const Bounds& bounds, std::span<double> x);

/// A problem to first order about a point: chi2(x + d) = chi2 + 2 gradient.d + d.normal.d.
/// Only the constructor allocates.
class Linearisation {
 public:
  explicit Linearisation(const Problem& problem);

  /// Fills the residuals, their Jacobian J, and chi2, which is infinite where it is not finite.
  void evaluate(Problem& problem, std::span<const double> x);

  /// Fills gradient = J^T r and normal = J^T J. False if they are not finite.
  bool form_normal_equations();

  /// (J^T v)_k, for one v_i for each residual.
  [[nodiscard]] double column_times(std::size_t k, std::span<const double> v) const;

  std::vector<double> residuals, gradient, normal;
  double chi2 = 0;

 private:
  /// Column k of J, in some of its rows.
  [[nodiscard]] std::span<const double> column(std::size_t k, Rows rows) const;

  std::vector<double> jacobian_;
  std::vector<Rows> rows_;
  std::vector<std::size_t> column_start_;
};

}  // namespace rapidiff::inference
