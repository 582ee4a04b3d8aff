#pragma once

#include <functional>
#include <vector>

#include "rapidiff/numerics/landmarks.hpp"
#include "rapidiff/numerics/panel_grid.hpp"

namespace rapidiff::solver {

/// df/dt = d/dy [D (f' + Phi' f)] on [lo, hi], with no flux through either end.
struct Problem {
  double lo = 0;
  double hi = 0;
  std::function<double(double)> initial{};    ///< f at time 0, in any normalisation
  std::function<double(double)> potential{};  ///< Phi = -ln f_eq, up to a constant
  std::function<double(double)> diffusivity = [](double) { return 1.0; };
  double time = 1;
  /// Where a function has a kink, or a feature far narrower than the domain.
  std::vector<double> breaks{};
};

/// The same with functions that take many points at once.
struct SampledProblem {
  numerics::GridSampler initial, potential, diffusivity;
  double lo, hi, time;
  std::vector<double> breaks;
};

struct Solution {
  numerics::GridFunction f;  ///< normalised to 1; call it with y
  double error = 0;          ///< estimated, over the peak of f
  bool tolerance_met = true;
  int unknowns = 0;
  std::vector<double> eigenvalues{}, coefficients{};  ///< polynomial method: M + 1 each
};

/// All throw std::invalid_argument if a function is not finite, D is negative, or f0 holds no particles.
[[nodiscard]] Solution solve_elements(const Problem& problem, double tolerance = 1e-8);
[[nodiscard]] Solution solve_sampled(const SampledProblem& problem, double tolerance);

/// The error is the distance to the converged elements solution. Above 0.1, the expansion is diverging.
[[nodiscard]] Solution solve_polynomial(const Problem& problem, int M);

}  // namespace rapidiff::solver
