#pragma once

// The partons of the two nuclei that make a hadron (K. Golec-Biernat and M. Wuesthoff, hep-ph/9807513):
//   x+- = mT exp(+-y) / (2 m_N sinh y_b),      Qs^2(x) = thickness Q0sq x^-lambda,
// where each nucleus has its own thickness.

#include <string_view>
#include <vector>

#include "physics/ingredient.hpp"

namespace rapidiff::physics {

/// Spells out a formula in x_1 and Qs2_1 of the nucleus that moves in `direction`, +1 or -1, and in x_2 and
/// Qs2_2 of the other one.
[[nodiscard]] numerics::Expression in_partons(const numerics::Expression& formula, const Context& context,
                                              int direction = 1);

[[nodiscard]] std::vector<ParameterInfo> saturation_parameters();

}  // namespace rapidiff::physics
