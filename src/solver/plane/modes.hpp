#pragma once

#include <vector>

#include "solver/plane/matrix.hpp"

namespace rapidiff::solver::plane {

/// One polynomial in each row, at the nodes of a grid.
struct Polynomials {
  Matrix values;
  Matrix slopes;
};

/// The quadrature weights times f_eq, and times f_eq D, with one row for each node in x.
struct WeakForm {
  Matrix overlap;
  Matrix xx;
  Matrix xy;
  Matrix yy;
};

struct Mode {
  double eigenvalue;
  double coefficient;
};

struct Modes {
  std::vector<Mode> modes;
  Matrix evolved;  ///< the coefficients of P_i(x) Q_j(y) in f / f_eq at the final time
};

/// Solves G v = lambda S v. `moments` are the integrals of f0 P_i Q_j.
[[nodiscard]] Modes coupled_modes(const WeakForm& form, const Polynomials& P, const Polynomials& Q,
                                  const Matrix& moments, double time);

/// The same for a Kronecker sum, whose modes are products of those of the two axes.
/// Each axis has its quadrature weights times its own f_eq and D.
[[nodiscard]] Modes product_modes(std::span<const double> x_weights, std::span<const double> y_weights,
                                  const Polynomials& P, const Polynomials& Q, const Matrix& moments,
                                  double time);

}  // namespace rapidiff::solver::plane
