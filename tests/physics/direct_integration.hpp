#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {

inline numerics::Rule even_panels(double lo, double hi, int panels, int order = 12) {
  return numerics::composite_rule(numerics::linspace(lo, hi, panels + 1), order);
}

/// Even panels on [0, 1], with the first and the last halved again and again towards the ends.
inline numerics::Rule panels_halved_at_ends(int panels, int halvings_at_0, int halvings_at_1, int order) {
  std::vector<double> edges = numerics::linspace(0, 1, panels + 1);
  for (int k = 1; k <= halvings_at_0; ++k) edges.push_back(std::ldexp(1.0 / panels, -k));
  for (int k = 1; k <= halvings_at_1; ++k) edges.push_back(1 - std::ldexp(1.0 / panels, -k));
  std::sort(edges.begin(), edges.end());
  return numerics::composite_rule(edges, order);
}

template <class Function>
double integral(const numerics::Rule& rule, const Function& f) {
  double sum = 0;
  for (std::size_t i = 0; i < rule.nodes.size(); ++i) sum += rule.weights[i] * f(rule.nodes[i]);
  return sum;
}

/// f'(x) from four points.
template <class Function>
double difference_quotient(double x, double step, const Function& f) {
  return (8 * (f(x + step) - f(x - step)) - (f(x + 2 * step) - f(x - 2 * step))) / (12 * step);
}

}  // namespace rapidiff::physics
