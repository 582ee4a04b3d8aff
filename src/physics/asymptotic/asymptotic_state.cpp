#include "physics/asymptotic/asymptotic_state.hpp"

#include <algorithm>
#include <cmath>

namespace rapidiff::physics {

std::vector<const Ingredient*> AsymptoticState::parts() const {
  if (spectrum() == nullptr) return {&shape()};
  return {&shape(), spectrum()};
}

Freedoms AsymptoticState::varied() const {
  return spectrum() == nullptr ? shape().varied() : joined(shape().varied(), spectrum()->varied());
}

void AsymptoticState::log_conditional(const Parameters& p, std::span<const double> h,
                                      std::span<const double> y, std::span<double> out) const {
  std::vector<double> above_zero(h.begin(), h.end());
  for (double& at : above_zero) at = std::max(at, 1e-8);  // the ratio is even in h
  conditional(p, above_zero, y, out);
  for (std::size_t i = 0; i < out.size(); ++i) {
    const double ratio = out[i] / std::sinh(above_zero[i / y.size()]);
    out[i] = ratio <= 0 ? -1000 : std::log(ratio);
  }
}

std::vector<double> graded_transverse_edges(double end) {
  std::vector<double> edges{0};
  for (double h = 1e-4; h < end; h += std::min(2 * h, 0.4)) edges.push_back(h);
  edges.push_back(end);
  return edges;
}

numerics::Rule transverse_rule(std::span<const double> edges) {
  return edges.size() == 1 ? numerics::Rule{{edges.front()}, {1}} : numerics::composite_rule(edges, 8);
}

}  // namespace rapidiff::physics
