#pragma once

#include <vector>

#include "physics/marginal_problem.hpp"
#include "rapidiff/physics/source_solution.hpp"

namespace rapidiff::physics {

/// The marginal in y at one time, by the spec's method, with its error and all its modes.
struct MarginalSolution {
  numerics::GridFunction f;  ///< of |y|, if the grid starts at 0
  ConvergencePoint point;
  bool tolerance_met = true;

  /// The density of y.
  [[nodiscard]] std::vector<double> at(std::span<const double> y) const;
};

/// `f0` is problem.tabulate_initial(p). The polynomial method's error is taken against an elements solution
/// at `reference_tolerance`.
[[nodiscard]] MarginalSolution solve_marginal(const MarginalProblem& problem, const Parameters& p,
                                              const numerics::GridFunction& f0, double reference_tolerance);

/// The points in y and h at which solutions are archived. `f` adds points where it varies quickly.
[[nodiscard]] std::vector<double> archive_rapidities(const MarginalProblem& problem, const Parameters& p,
                                                     const numerics::GridFunction* f = nullptr);
[[nodiscard]] std::vector<double> archive_transverse_rapidities(const SourceSpec& spec);

}  // namespace rapidiff::physics
