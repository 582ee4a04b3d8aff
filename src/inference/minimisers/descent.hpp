#pragma once

#include <optional>
#include <vector>

#include "rapidiff/inference/minimise.hpp"

// Each descent starts at point.x and runs at the problem's present resolution. It sets x, chi2 and status,
// adds to the evaluations, and returns the residuals at its end.
namespace rapidiff::inference {

/// A descent has converged when it can gain no more chi2 than this: about 1e-3 of a standard error.
[[nodiscard]] inline double negligible_gain(double chi2) { return 5e-9 * chi2 + 1e-12; }

/// Where a descent begins, and how far it goes. The defaults lead from anywhere to the minimum.
struct Leg {
  double first_damping = 0.1;
  double gain_factor = 1;                   ///< on negligible_gain()
  std::optional<std::size_t> most_steps{};  ///< unless given, enough for any start
};

namespace legs {
inline constexpr Leg whole{};
/// From anywhere to within a few hundredths of a standard error.
inline constexpr Leg approach{.gain_factor = 100};
/// From about a standard error away, where steps need no damping.
inline constexpr Leg finish{.first_damping = 1e-4};
/// A few steps from a converged point, to about 1e-5 of a standard error.
inline constexpr Leg polish{.first_damping = 1e-4, .gain_factor = 1e-4, .most_steps = 4};
}  // namespace legs

std::vector<double> levenberg_marquardt(Problem& problem, Minimum& point, Leg leg = legs::whole);
std::vector<double> nelder_mead(Problem& problem, Minimum& point);

}  // namespace rapidiff::inference
