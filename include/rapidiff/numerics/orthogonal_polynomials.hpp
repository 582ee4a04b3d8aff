#pragma once

#include <span>

namespace rapidiff::numerics {

/// The Stieltjes procedure: the polynomials in x that are orthonormal under sum_i weight[i] p(x[i]) q(x[i]).
/// Row k of `values` and `slopes` receives P_k and dP_k/dx at the nodes, for as many rows as they hold.
/// The number of nodes must be a multiple of 8. A node of zero weight is a point to evaluate at.
void orthonormal_polynomials(std::span<const double> x, std::span<const double> weight,
                             std::span<double> values, std::span<double> slopes);

}  // namespace rapidiff::numerics
