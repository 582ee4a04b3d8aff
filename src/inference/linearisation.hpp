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

  /// out = J^T v, for one v_i for each residual.
  void transposed_times(std::span<const double> v, std::span<double> out) const;

  std::vector<double> residuals, gradient, normal;
  double chi2 = 0;

 private:
  // J = S + U V, with S = dr/dx at fixed couplings b, U = dr/db and V = db/dx.
  // A column of S that has all rows takes in its part of U V.

  /// Column k of S, in some of its rows.
  [[nodiscard]] std::span<const double> column(std::size_t k, Rows rows) const;
  /// (S^T v)_k
  [[nodiscard]] double column_times(std::size_t k, std::span<const double> v) const;
  /// Column l of U.
  [[nodiscard]] std::span<const double> response(std::size_t l) const;
  /// Column k of V.
  [[nodiscard]] std::span<const double> coupling_slopes(std::size_t k) const;
  void add_couplings_to_normal();

  std::size_t couplings_;
  std::vector<double> jacobian_;
  std::vector<double> overlaps_;  ///< scratch, shaped like V
  std::vector<Rows> rows_;
  std::vector<std::size_t> column_start_;
};

}  // namespace rapidiff::inference
