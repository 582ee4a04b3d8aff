#pragma once

#include "solver/plane/space.hpp"

namespace rapidiff::solver::plane {

/// exp(-time M^-1 K) u by shift-and-invert Arnoldi: one real factorisation of M + step K serves all `solves`,
/// where a Pade approximant would need several complex ones. After the result come its first-order changes
/// on the way to each of `nearby`, which use the same factorisation.
[[nodiscard]] std::vector<Matrix> krylov_exponential(const Space& space, const Evolution& evolution,
                                                     std::span<const Evolution> nearby, double time,
                                                     int solves);

}  // namespace rapidiff::solver::plane
