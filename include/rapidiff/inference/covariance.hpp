#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "rapidiff/inference/problem.hpp"

namespace rapidiff::inference {

/// What the Hessian says of a parameter. Only a `determined` one has a symmetric error.
enum class Determination {
  determined,
  at_bound,
  no_effect,  ///< chi2 does not depend on it
  singular    ///< chi2 is flat, or curves downwards, along a combination that includes it
};

struct Covariance {
  std::vector<double> matrix;  ///< n x n; the row and column of a parameter that is not determined are zero
  std::vector<Determination> state;

  [[nodiscard]] std::size_t size() const { return state.size(); }
  [[nodiscard]] double operator()(std::size_t j, std::size_t k) const { return matrix[j * size() + k]; }
  [[nodiscard]] double error(std::size_t k) const { return std::sqrt((*this)(k, k)); }
};

/// 2 H^-1 at the minimum x, with parameters at a bound held there. H is the full Hessian of chi2, the second
/// derivatives of the residuals included. Adapts the problem to x.
[[nodiscard]] Covariance hessian_covariance(Problem& problem, std::span<const double> x);

}  // namespace rapidiff::inference
