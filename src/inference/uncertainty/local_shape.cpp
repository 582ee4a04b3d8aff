#include "inference/uncertainty/local_shape.hpp"

#include <cmath>

#include "inference/dense.hpp"
#include "inference/linearisation.hpp"

namespace rapidiff::inference {

std::vector<double> local_shape(Problem& problem, std::span<const double> x) {
  const Bounds& bounds = problem.bounds();
  const std::size_t n = x.size();
  Linearisation local(problem);
  local.evaluate(problem, x);
  if (!local.form_normal_equations()) local = Linearisation(problem);
  std::vector<double>& precision = local.normal;
  for (std::size_t k = 0; k < n; ++k) {
    if (bounds.lower[k] == bounds.upper[k]) {
      for (std::size_t j = 0; j < n; ++j) precision[k * n + j] = precision[j * n + k] = j == k ? 1 : 0;
      continue;
    }
    // At a bound the density falls as exp(-g x), of variance 1 / g^2; a flat one has variance range^2 / 12.
    precision[k * n + k] *= 1 + 1e-10;
    precision[k * n + k] += std::pow(local.gradient[k], 2) + 12 / std::pow(extent(bounds, x, k), 2);
  }
  cholesky(precision, n);
  std::vector<double> shape(n * n);
  for (std::size_t k = 0; k < n; ++k) {
    shape[k * n + k] = 1;
    solve_factored(precision, std::span(shape).subspan(k * n, n));
  }
  return shape;
}

}  // namespace rapidiff::inference
