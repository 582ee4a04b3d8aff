#pragma once

#include "solver/plane/space.hpp"

namespace rapidiff::solver::plane {

/// exp(-time M^-1 K) u by shift-and-invert Arnoldi: one real factorisation of M + step K serves all `solves`,
/// where a Pade approximant would need several complex ones.
[[nodiscard]] Matrix krylov_exponential(const Space& space, const PlaneOperator& generator, Matrix u,
                                        double time, int solves);

}  // namespace rapidiff::solver::plane
