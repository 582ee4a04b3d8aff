#pragma once

#include <span>

#include "solver/plane/assembly.hpp"

// Products for several first-order changes of a function at once. The changes are interleaved: each
// coefficient of a Matrix becomes a row of `sensitivity_width` numbers, which fill the vector lanes.

namespace rapidiff::solver::plane {

inline constexpr std::size_t sensitivity_width = numerics::max_lanes;

/// For each row k of `functions`, which is a flat Matrix of coefficients, subtracts its products with
/// changed[lane] - stiffness from stretch k of `loads`. No matrix is assembled.
void subtract_stiffness_changes(const Space& space, const Stiffness& stiffness,
                                std::span<const Stiffness> changed, const Matrix& functions,
                                std::span<double> loads);

/// Adds M times each of the interleaved `changes` to `loads`.
void add_mass_times(const Space& space, std::span<const double> changes, std::span<double> loads);

}  // namespace rapidiff::solver::plane
