#pragma once

#include <cstddef>
#include <vector>

namespace rapidiff::solver::plane {

/// The unknowns on the sides of the elements, which are all that the sparse solver sees.
/// Unknowns are named by their offset in a Matrix of coefficients; elements count along y first.
struct Skeleton {
  /// An element lists its inner unknowns first, then the outer ones.
  std::size_t inner = 0;
  std::size_t outer = 0;
  std::vector<int> place;    ///< of local unknown (a, b) in that list, at a * (order + 1) + b
  std::vector<int> offsets;  ///< of the listed unknowns from the element's first corner
  std::vector<int> corners;  ///< of each element

  std::vector<int> unknowns;  ///< the skeleton's, in the order of elimination

  /// The compressed columns of the skeleton's matrix.
  std::vector<int> column_starts;
  std::vector<int> rows;
  /// Where each element's outer block goes in them, column by column.
  std::vector<int> entries;
};

[[nodiscard]] Skeleton make_skeleton(std::size_t x_elements, std::size_t y_elements, std::size_t order);

}  // namespace rapidiff::solver::plane
