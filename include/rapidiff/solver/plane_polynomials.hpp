#pragma once

#include <vector>

#include "rapidiff/solver/plane_field.hpp"
#include "rapidiff/solver/plane_problem.hpp"

namespace rapidiff::solver {

/// What is known of the problem under y -> -y. A symmetry needs a grid that shares it.
enum class Mirror {
  none,
  generator,  ///< the even and the odd modes are found apart
  both        ///< f0 is even too, and the odd modes are left out
};

/// f = f_eq sum_n c_n psi_n exp(-lambda_n t).
struct PlaneExpansion {
  std::vector<double> eigenvalues;   ///< lambda_n, ascending from 0
  std::vector<double> coefficients;  ///< c_n
  PlaneField f;
};

/// With a coupling the eigenproblem is dense, and its cost grows as the sixth power of the degree.
inline constexpr int max_plane_degree = 50;

/// The weak Schroedinger form G v = lambda S v, in products of the polynomials up to `degree` that are
/// orthonormal under the two marginals of f_eq. The grids of `f0`, which comes from project(), serve as the
/// quadrature. Combinations that f_eq cannot tell from zero are dropped, so that a state which is no product
/// may have fewer than (degree + 1)^2 modes. Throws std::invalid_argument for a degree out of range.
[[nodiscard]] PlaneExpansion expand(const PlaneOperator& generator, const PlaneField& f0, double time,
                                    int degree, Mirror mirror = Mirror::none);

}  // namespace rapidiff::solver
