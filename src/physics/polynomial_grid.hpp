#pragma once

#include <vector>

#include "physics/marginal_problem.hpp"

namespace rapidiff::physics {

/// Edges on y >= 0 whose panels integrate the polynomial method's matrices, and hold its f for |y| <=
/// `reach`, to a few parts in a million at all `probes`.
[[nodiscard]] std::vector<double> polynomial_edges(const MarginalProblem& problem,
                                                   std::span<const Parameters> probes, double reach);

}  // namespace rapidiff::physics
