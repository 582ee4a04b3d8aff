#pragma once

#include <functional>
#include <span>
#include <vector>

#include "solver/plane/dissection.hpp"
#include "solver/plane/matrix.hpp"

namespace rapidiff::solver::plane {

/// The multifrontal factorisation of a sum A of element matrices. A general sparse LU cannot keep its
/// symbolic work from one matrix to the next, nor choose its instructions at run time; here all the work is
/// in dense blocks.
class FrontalSolver {
 public:
  /// Writes the transposed matrix of a front's single element to a zeroed matrix, at the front's places.
  using ElementMatrix = std::function<void(const Front& front, Matrix& transposed)>;

  /// Idle threads share the fronts. Sums run in a fixed order, so their number cannot change a bit.
  /// `fronts` must outlive the solves. Storage is used again, since fresh pages cost more than the
  /// arithmetic.
  void factorise(std::span<const Front> fronts, const ElementMatrix& element);

  /// The solution takes the place of the load. It is not finite if A is singular or not finite.
  /// `width` loads may be interleaved, so that each unknown has a row of them: 1, or a multiple of 8.
  void solve(std::span<double> load, std::size_t width = 1) const;

 private:
  /// Returns the Schur complement of the front's outer unknowns, transposed.
  Matrix eliminate(std::size_t number, const ElementMatrix& element);

  std::span<const Front> fronts_;
  /// With T the transposed matrix of a front, and i and o its inner and outer unknowns: the rows of
  /// (Tii^-1, Tii^-1 Tio) for the way to the last front, and those of Toi Tii^-1 for the way back.
  numerics::Array factors_;
  std::vector<std::size_t> forward_, backward_;  ///< where each front has them
  std::size_t longest_ = 0;                      ///< the most unknowns of a front, padded
};

}  // namespace rapidiff::solver::plane
