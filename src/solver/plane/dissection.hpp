#pragma once

#include <cstddef>
#include <vector>

namespace rapidiff::solver::plane {

/// A rectangle of elements, and the unknowns that are left of it once its two halves have eliminated theirs.
/// Its inner unknowns belong to no element outside it, so they are eliminated next.
struct Front {
  std::size_t ex = 0, ey = 0;       ///< its first element
  std::size_t elements = 1;         ///< how many it has
  std::vector<std::size_t> halves;  ///< earlier fronts; none for a single element
  /// Offsets in a Matrix of coefficients; the inner ones come first.
  std::vector<int> unknowns;
  std::size_t inner = 0;
  /// Where `unknowns` has the outer unknowns of the halves in turn, or function (a, b) of the single element,
  /// at a * (order + 1) + b.
  std::vector<int> places;

  [[nodiscard]] std::size_t outer() const { return unknowns.size() - inner; }
};

/// Nested dissection of a product mesh (A. George, SIAM J. Numer. Anal. 10 (1973) 345): the fronts in the
/// order of their elimination. The last is the whole mesh.
[[nodiscard]] std::vector<Front> dissect(std::size_t x_elements, std::size_t y_elements, std::size_t order);

}  // namespace rapidiff::solver::plane
