#pragma once

#include <vector>

#include "rapidiff/inference/minimise.hpp"

// Each descent starts at point.x and runs at the problem's present resolution. It sets x, chi2 and status,
// adds to the evaluations, and returns the residuals at its end.
namespace rapidiff::inference {

/// A descent has converged when it can gain no more chi2 than this: about 1e-3 of a standard error.
[[nodiscard]] inline double negligible_gain(double chi2) { return 5e-9 * chi2 + 1e-12; }

/// Where a descent begins, and how far it goes.
enum class Leg {
  whole,     ///< from anywhere to the minimum
  approach,  ///< from anywhere to within a few hundredths of a standard error
  finish,    ///< from about a standard error away, where steps need no damping
  polish     ///< a few steps from a converged point, to about 1e-5 of a standard error
};

std::vector<double> levenberg_marquardt(Problem& problem, Minimum& point, Leg leg = Leg::whole);
std::vector<double> nelder_mead(Problem& problem, Minimum& point);

}  // namespace rapidiff::inference
