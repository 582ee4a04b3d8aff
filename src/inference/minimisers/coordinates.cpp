#include "inference/minimisers/coordinates.hpp"

#include <algorithm>
#include <cmath>

namespace rapidiff::inference {

Coordinates::Coordinates(const Bounds& bounds, std::span<const double> start)
    : outer_(bounds), unit_(bounds.size()) {
  for (std::size_t k = 0; k < unit_.size(); ++k) {
    // A lower bound that stands in for zero would put a plateau at the end of the logarithm's range.
    if (bounds.lower[k] > 0 && bounds.lower[k] >= 1e-6 * bounds.upper[k]) continue;
    unit_[k] = bounds.lower[k] < bounds.upper[k] ? extent(bounds, start, k) / 2 : 1;
  }
  inner_ = {from_parameters(bounds.lower), from_parameters(bounds.upper)};
}

std::vector<double> Coordinates::from_parameters(std::span<const double> x) const {
  std::vector<double> u(x.size());
  for (std::size_t k = 0; k < u.size(); ++k) u[k] = is_logarithmic(k) ? std::log(x[k]) : x[k] / unit_[k];
  return u;
}

void Coordinates::to_parameters(std::span<const double> u, std::span<double> x) const {
  for (std::size_t k = 0; k < u.size(); ++k) {
    x[k] = std::clamp(is_logarithmic(k) ? std::exp(u[k]) : u[k] * unit_[k], outer_.lower[k], outer_.upper[k]);
    if (u[k] <= inner_.lower[k]) x[k] = outer_.lower[k];
    if (u[k] >= inner_.upper[k]) x[k] = outer_.upper[k];
  }
}

double Coordinates::log_volume(std::span<const double> u) const {
  double sum = 0;
  for (std::size_t k = 0; k < u.size(); ++k) sum += is_logarithmic(k) ? u[k] : 0;
  return sum;
}

void Coordinates::transform(std::span<const double> x, Linearisation& local) const {
  const std::size_t n = x.size();
  for (std::size_t k = 0; k < n; ++k) {
    local.gradient[k] *= slope(x, k);
    for (std::size_t j = 0; j < n; ++j) local.normal[k * n + j] *= slope(x, j) * slope(x, k);
  }
}

}  // namespace rapidiff::inference
