#pragma once

#include <span>
#include <vector>

#include "rapidiff/numerics/panel_grid.hpp"
#include "rapidiff/solver/fields.hpp"

namespace rapidiff::solver {

/// The resolution of the elements method.
struct Mesh {
  std::vector<double> edges;
  int steps = 2;  ///< equal time steps, each of order 14

  [[nodiscard]] int unknowns() const { return 7 * (static_cast<int>(edges.size()) - 1) + 1; }
  bool operator==(const Mesh&) const = default;
};

/// Galerkin's method for f itself, in continuous polynomials of degree 7 on each element, so that nothing is
/// divided by f_eq:  M f' = -K f,  K_ab = integral of D phi_a' (phi_b' + Phi' phi_b).
/// K is far from normal, so exp(-t M^-1 K) is an L-stable Pade approximant, not an eigenvector expansion.
class ElementPropagator {
 public:
  explicit ElementPropagator(const Mesh& mesh);

  [[nodiscard]] const numerics::PanelGrid& grid() const { return grid_; }

  /// Writes f at the nodes to the first row of `out`, normalised to 1 on the grid, and its derivative along
  /// each of `changes` to the rows after it. Allocates only when given more changes than the thread has seen.
  void evolve(const Fields& fields, std::span<const Fields> changes, std::span<double> out) const;

 private:
  numerics::PanelGrid grid_;
  int steps_;
};

}  // namespace rapidiff::solver
