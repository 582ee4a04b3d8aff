#pragma once

#include <span>
#include <vector>

namespace rapidiff::numerics {

/// The integral of f is the sum of weights[i] f(nodes[i]).
struct Rule {
  std::vector<double> nodes;
  std::vector<double> weights;
};

inline constexpr int max_gauss_order = 32;

/// Gauss-Legendre on [-1, 1], with ascending nodes.
[[nodiscard]] const Rule& gauss_legendre(int order);

/// Gauss-Laguerre, for the weight exp(-x) on [0, infinity).
[[nodiscard]] Rule gauss_laguerre(int order);

/// Adds the Gauss-Legendre points of [lo, hi] to `rule`.
void append_panel(Rule& rule, double lo, double hi, int order);

/// Gauss-Legendre on each panel between successive edges.
[[nodiscard]] Rule composite_rule(std::span<const double> edges, int order);

/// `count` equally spaced points from lo to hi, both included.
[[nodiscard]] std::vector<double> linspace(double lo, double hi, int count);

/// The Legendre polynomials P_0(x), P_1(x), ... , as many as `values` holds.
void legendre(double x, std::span<double> values);

}  // namespace rapidiff::numerics
