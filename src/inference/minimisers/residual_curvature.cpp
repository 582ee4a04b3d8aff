#include "inference/minimisers/residual_curvature.hpp"

#include <algorithm>
#include <cmath>

#include "inference/linearisation.hpp"

namespace rapidiff::inference {

void ResidualCurvature::forget() { std::fill(matrix_.begin(), matrix_.end(), 0); }

double ResidualCurvature::along(std::span<const double> step) const {
  const std::size_t n = step.size();
  double sum = 0;
  for (std::size_t k = 0; k < n; ++k) sum += step[k] * dot(std::span(matrix_).subspan(k * n, n), step);
  return sum;
}

void ResidualCurvature::add_to(std::span<double> normal) const {
  for (std::size_t i = 0; i < normal.size(); ++i) normal[i] += matrix_[i];
}

void ResidualCurvature::learn(std::span<const double> step, std::span<const double> change,
                              std::span<const double> from_jacobian) {
  const std::size_t n = step.size();
  // The old estimate shrinks with the residuals.
  const double expected = std::abs(along(step));
  const double found = std::abs(dot(step, from_jacobian));
  if (found < expected) {
    for (double& value : matrix_) value *= found / expected;
  }
  const double rise = dot(step, change);
  if (!(rise > 0)) return;
  for (std::size_t k = 0; k < n; ++k)
    miss_[k] = from_jacobian[k] - dot(std::span(matrix_).subspan(k * n, n), step);
  const double overlap = dot(miss_, step) / rise;
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t j = 0; j < n; ++j) {
      matrix_[k * n + j] +=
          (miss_[k] * change[j] + change[k] * miss_[j] - overlap * (change[k] * change[j])) / rise;
    }
  }
}

}  // namespace rapidiff::inference
