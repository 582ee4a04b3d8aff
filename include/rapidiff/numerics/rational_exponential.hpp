#pragma once

#include <complex>
#include <vector>

namespace rapidiff::numerics {

/// The real function constant + Re(weight / (x + pole)): a pair of conjugate poles, at one complex solve.
/// It is 1 at x = 0, so each factor conserves particles.
struct RationalFactor {
  double constant;
  std::complex<double> weight;
  std::complex<double> pole;
};

/// The (degree - 2, degree) Pade approximant of exp(-x) as a product of factors; `degree` is even.
/// It is L-stable and of order 2 degree - 2. A product, unlike partial fractions, does not cancel.
/// The first factor's constant is zero, so it can start from a load vector without a mass-matrix solve.
[[nodiscard]] std::vector<RationalFactor> pade_exponential(int degree);

}  // namespace rapidiff::numerics
