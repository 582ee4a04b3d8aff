#pragma once

#include <array>
#include <cmath>
#include <span>

namespace rapidiff::physics {

/// g(x) = (1 + x / nu)^-nu of the kinetic energy x in units of T. Its limit for nu -> infinity is exp(-x).
/// Seen from any x0 it has the same shape:  g(x0 + x) = g(x0) g(rate(x0) x).
struct ThermalFactor {
  double inverse_nu = 0;

  [[nodiscard]] double log(double x) const {
    return inverse_nu == 0 ? -x : -std::log1p(inverse_nu * x) / inverse_nu;
  }
  /// -d ln g / dx.
  [[nodiscard]] double rate(double x) const { return 1 / (1 + inverse_nu * x); }
  /// The x at which g = exp(-folds).
  [[nodiscard]] double fallen(double folds) const {
    return inverse_nu == 0 ? folds : std::expm1(inverse_nu * folds) / inverse_nu;
  }

  /// Replaces each x by g(x), or by ln g(x).
  void apply(std::span<double> x) const;
  void apply_log(std::span<double> x) const;

  /// The integrals of g, x g and x^2 g from 0 to `end`, where g is `g_at_end`. They follow from
  ///   d/dx [(1 + x / nu) x^k g] = k x^(k - 1) g - (1 - (k + 1) / nu) x^k g.
  [[nodiscard]] std::array<double, 3> moments(double end, double g_at_end) const {
    const double at_end = g_at_end * (1 + inverse_nu * end);
    const double zeroth = (1 - at_end) * (1 / (1 - inverse_nu));
    const double first = (zeroth - end * at_end) * (1 / (1 - 2 * inverse_nu));
    return {zeroth, first, (2 * first - end * end * at_end) * (1 / (1 - 3 * inverse_nu))};
  }
};

}  // namespace rapidiff::physics
