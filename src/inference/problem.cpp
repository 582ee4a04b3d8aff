#include "rapidiff/inference/problem.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <limits>

#include "inference/linearisation.hpp"

namespace rapidiff::inference {

std::size_t jacobian_size(const Problem& problem) {
  const std::size_t n = problem.bounds().size();
  std::size_t size = problem.coupling_count() * (n + problem.residual_count());
  for (std::size_t k = 0; k < n; ++k) size += problem.rows_of(k).size();
  return size;
}

void unpack_jacobian(const Problem& problem, std::span<const double> jacobian, std::span<double> dense) {
  const std::size_t n = problem.bounds().size();
  const std::size_t m = problem.residual_count();
  const std::span<const double> responses = jacobian.last(problem.coupling_count() * m);
  std::ranges::fill(dense, 0.0);
  auto entry = jacobian.begin();
  for (std::size_t k = 0; k < n; ++k) {
    const Rows rows = problem.rows_of(k);
    for (std::size_t i = rows.first; i < rows.end; ++i) dense[i * n + k] = *entry++;
    for (std::size_t l = 0; l < problem.coupling_count(); ++l, ++entry) {
      for (std::size_t i = 0; i < m; ++i) dense[i * n + k] += responses[l * m + i] * *entry;
    }
  }
}

double chi_squared(Problem& problem, std::span<const double> x) {
  std::vector<double> residuals(problem.residual_count());
  return chi_squared_into(problem, x, residuals);
}

double p_value(double chi2, double ndf) {
  if (!(ndf > 0) || !(chi2 >= 0)) return std::numeric_limits<double>::quiet_NaN();
  return std::isinf(chi2) ? 0 : boost::math::gamma_q(ndf / 2, chi2 / 2);
}

}  // namespace rapidiff::inference
