#pragma once

#include <span>
#include <vector>

#include "rapidiff/inference/problem.hpp"

namespace rapidiff::inference {

/// A rough covariance of exp(-chi2 / 2) about the minimum x, to size steps with. Unlike the Hessian's it is
/// positive definite at bounds and along flat directions too.
[[nodiscard]] std::vector<double> local_shape(Problem& problem, std::span<const double> x);

}  // namespace rapidiff::inference
