#pragma once

#include <vector>

#include "solver/plane/space.hpp"

namespace rapidiff::solver::plane {

/// A = M + step K, with the inner unknowns (i) of each element eliminated in favour of its outer ones (o).
struct Condensed {
  /// For each element, the transpose of
  ///   | Aii^-1       -Aii^-1 Aio          |
  ///   | Aoi Aii^-1   Aoo - Aoi Aii^-1 Aio |
  /// with padded rows.
  std::vector<numerics::Array> elements;
  /// The sum of the lower right blocks, in the pattern of the Skeleton.
  std::vector<double> skeleton;
};

/// Idle threads share the elements. Sums run in a fixed order, so their number cannot change a bit.
/// The storage of `out` is used again, since fresh pages cost more than the arithmetic.
void assemble(const Space& space, const PlaneOperator& generator, double step, Condensed& out);

}  // namespace rapidiff::solver::plane
