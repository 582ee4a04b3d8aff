#pragma once

#include <span>

#include "rapidiff/numerics/panel_grid.hpp"

namespace rapidiff::solver {

/// The share of the particles at each node: quadrature weight times f0, normalised to 1.
inline void initial_shares(const numerics::PanelGrid& grid, std::span<const double> initial,
                           std::span<double> out) {
  const double scale = 1 / grid.integrate(initial);
  const auto weights = grid.weights();
  for (std::size_t i = 0; i < grid.size(); ++i) out[i] = scale * weights[i] * initial[i];
}

/// The derivative of initial_shares when f0 changes by `change`.
inline void initial_shares_change(const numerics::PanelGrid& grid, std::span<const double> initial,
                                  std::span<const double> change, std::span<double> out) {
  const double scale = 1 / grid.integrate(initial);
  const double growth = scale * grid.integrate(change);
  const auto weights = grid.weights();
  for (std::size_t i = 0; i < grid.size(); ++i)
    out[i] = scale * weights[i] * (change[i] - growth * initial[i]);
}

}  // namespace rapidiff::solver
