#pragma once

#include <array>

#include "rapidiff/numerics/panel_grid.hpp"
#include "rapidiff/numerics/quadrature.hpp"

// The eight functions of an element, on [-1, 1]: six bubbles (P_k - P_{k-2}) / (2k - 1) for k = 2 ... 7,
// which vanish at both ends, then the two hats that join it to its neighbours.

namespace rapidiff::solver::element {

inline constexpr int functions = numerics::PanelGrid::order;
inline constexpr int bubbles = functions - 2;
inline constexpr int left = bubbles;
inline constexpr int right = bubbles + 1;

using Table = std::array<std::array<double, functions>, functions>;

/// Row a holds the Legendre coefficients of function a.
inline constexpr Table in_legendre = [] {
  Table table{};
  for (int a = 0; a < bubbles; ++a) {
    table[a][a + 2] = 1.0 / (2 * a + 3);
    table[a][a] = -table[a][a + 2];
  }
  table[left] = {0.5, -0.5};
  table[right] = {0.5, 0.5};
  return table;
}();

/// The integral of phi_a phi_b.
inline constexpr Table mass = [] {
  Table table{};
  for (int a = 0; a < functions; ++a) {
    for (int b = 0; b < functions; ++b) {
      for (int k = 0; k < functions; ++k)
        table[a][b] += in_legendre[a][k] * in_legendre[b][k] * 2 / (2 * k + 1);
    }
  }
  return table;
}();

/// Row a holds function a at the Gauss nodes.
struct Samples {
  Table value;
  Table slope;
};

inline const Samples& samples() {
  static const Samples sampled = [] {
    Samples result{};
    for (int q = 0; q < functions; ++q) {
      std::array<double, functions> p{};
      numerics::legendre(numerics::gauss_legendre(functions).nodes[q], p);
      for (int a = 0; a < functions; ++a) {
        for (int k = 0; k < functions; ++k) result.value[a][q] += in_legendre[a][k] * p[k];
        result.slope[a][q] = a < bubbles ? p[a + 1] : in_legendre[a][1];
      }
    }
    return result;
  }();
  return sampled;
}

}  // namespace rapidiff::solver::element
