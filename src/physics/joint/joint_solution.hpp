#pragma once

#include "physics/marginal_problem.hpp"
#include "rapidiff/physics/source_solution.hpp"

namespace rapidiff::physics {

/// For a finite Dperp_dt: fills in all that evolves, in a solution that has its points and initial states.
void describe_joint_evolution(const MarginalProblem& marginal, const Parameters& p,
                              std::span<const double> times, SourceSolution& out);

[[nodiscard]] ConvergencePoint measure_joint_convergence(const MarginalProblem& marginal,
                                                         const Parameters& p);

}  // namespace rapidiff::physics
