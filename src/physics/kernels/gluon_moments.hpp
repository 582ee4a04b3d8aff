#pragma once

#include <array>
#include <optional>
#include <vector>

#include "physics/kernels/saturation_states.hpp"

namespace rapidiff::physics {

/// The integrals of gluon_integrals.cpp at one lambda, from a table that serves every y and thickness.
/// With x = mT / beam_momentum, (1 - x+)^4 (1 - x-)^4 is a sum of five terms a_k(y) (x^k + x^(8-k)). The
/// table has the antiderivatives of each, in w = ln(pT^2 mT^lambda), since a gluon leaves saturation at w =
/// ln Saturation::at_unit_mT(y).
class GluonMoments {
 public:
  /// The thickness and Q0sq are not read.
  explicit GluonMoments(Saturation s);

  /// The integrals of pT dpT (1 - x+)^4 (1 - x-)^4 exp(-d w) over the three ranges in which d = 0, 1 and 2
  /// gluons are dilute, which end at these w. Nothing for scales so extreme that the table would lose digits.
  [[nodiscard]] std::optional<std::array<double, 3>> integrals(double two_cosh_y, double first, double second,
                                                               double top) const;

 private:
  static constexpr std::size_t terms = 5;
  using Row = std::array<double, 16>;  ///< term k for d dilute gluons is at terms * d + k
  using Cell = std::array<Row, 16>;    ///< the coefficients of a polynomial over one unit of w

  [[nodiscard]] Row at(double w) const;

  std::vector<Cell> cells_;
};

}  // namespace rapidiff::physics
