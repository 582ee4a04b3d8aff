#pragma once

#include <mutex>

#include "solver/plane/axis.hpp"
#include "solver/plane/dissection.hpp"

namespace rapidiff::solver::plane {

/// An operator, and the coefficients that it evolves.
struct Evolution {
  const PlaneOperator& generator;
  Matrix start;
};

/// The product of two axes. A function in it is a Matrix of coefficients with one row for each phi(x).
class Space {
 public:
  Space(const PlaneResolution& resolution, int parts);

  [[nodiscard]] const Axis& x() const { return x_; }
  [[nodiscard]] const Axis& y() const { return y_; }
  /// Built on first use, since a Kronecker sum needs none.
  [[nodiscard]] const std::vector<Front>& fronts() const;

  [[nodiscard]] Matrix start(const PlaneInitial& initial) const;
  /// exp(-time M^-1 K) u, by the path that suits the operator.
  [[nodiscard]] Matrix evolve(const PlaneOperator& generator, const Matrix& u, double time, int solves) const;
  /// The same, and then its first-order change on the way to each of `nearby`.
  [[nodiscard]] std::vector<Matrix> evolve(const Evolution& evolution, std::span<const Evolution> nearby,
                                           double time, int solves) const;
  [[nodiscard]] PlaneField field(const Matrix& u) const;
  [[nodiscard]] Matrix mass_times(const Matrix& u) const;

 private:
  Axis x_;
  Axis y_;
  mutable std::once_flag dissected_;
  mutable std::vector<Front> fronts_;
};

/// The panels in each element on which a solution is returned.
inline constexpr int sample_parts = 2;

}  // namespace rapidiff::solver::plane
