#pragma once

#include <vector>

#include "solver/plane/space.hpp"

namespace rapidiff::solver::plane {

/// The flux D (grad v + v grad(Phi + ln w)) of a trial function w v at one quadrature point, times the
/// point's weight, with all slopes taken in the element's own coordinates:
///   along x: xx v_x + xy v_y + x v,        along y: xy v_x + yy v_y + y v.
struct Flux {
  double xx, xy, yy, x, y;
};

/// The stiffness matrix K of an operator, times `step`, as its Flux at each quadrature point.
class Stiffness {
 public:
  Stiffness(const Space& space, const PlaneOperator& generator, double step);

  [[nodiscard]] const Flux& at(std::size_t i, std::size_t j) const { return points_[i * line_ + j]; }

 private:
  std::size_t line_;
  std::vector<Flux> points_;
};

/// The element matrices of M + step K. Any number of threads may use one object.
class Assembler {
 public:
  /// The arguments must outlive the object.
  Assembler(const Space& space, const Stiffness& stiffness);

  /// As FrontalSolver::ElementMatrix.
  void operator()(const Front& front, Matrix& transposed) const;

 private:
  const Space& space_;
  const Stiffness& stiffness_;
  Matrix products_;
};

}  // namespace rapidiff::solver::plane
