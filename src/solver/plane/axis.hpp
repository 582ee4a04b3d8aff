#pragma once

#include <vector>

#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/solver/plane_elements.hpp"
#include "solver/plane/band.hpp"

namespace rapidiff::solver::plane {

/// The basis functions of one element at points of [-1, 1], one row for each point.
/// The first and last are the linear hats; number k between them is a bubble of degree k + 1.
struct Shapes {
  std::vector<double> values;
  std::vector<double> slopes;
};

/// Continuous piecewise polynomials phi along one axis. The trial functions are w phi and the test functions
/// phi, whose span holds the constant: that conserves particles.
class Axis {
 public:
  /// Solutions are sampled on `parts` panels in each element.
  Axis(const PlaneAxis& axis, int order, int parts);

  [[nodiscard]] std::size_t order() const { return mass_.order; }
  [[nodiscard]] std::size_t elements() const { return edges_.size() - 1; }
  [[nodiscard]] std::size_t size() const { return elements() * order() + 1; }
  [[nodiscard]] double half_width(std::size_t element) const {
    return (edges_[element + 1] - edges_[element]) / 2;
  }

  /// The quadrature of the operator. Its weights include w.
  [[nodiscard]] std::size_t points_per_element() const { return order() + 3; }
  [[nodiscard]] const numerics::Rule& rule() const { return rule_; }
  [[nodiscard]] const Shapes& shapes() const { return shapes_; }
  [[nodiscard]] double envelope_slope(std::size_t point) const { return envelope_slopes_[point]; }

  /// M_ab = integral of w phi_a phi_b.
  [[nodiscard]] const Band& mass() const { return mass_; }
  /// K_ab = integral of w D phi_a' (phi_b' + (Phi' + w' / w) phi_b).
  [[nodiscard]] Band stiffness(const AxisFunction& along) const;

  [[nodiscard]] const numerics::PanelGrid& grid() const { return grid_; }
  /// Rows of coefficients become rows of values on grid().
  [[nodiscard]] Matrix sample(const Matrix& coefficients) const;

  [[nodiscard]] const numerics::PanelGrid& load_grid() const { return load_grid_; }
  /// Rows of values on load_grid() become the rows of coefficients with the same integrals against phi.
  [[nodiscard]] Matrix fit(const Matrix& values) const;

 private:
  std::vector<double> edges_;
  numerics::Rule rule_;
  std::vector<double> envelope_slopes_;
  Shapes shapes_;
  Band mass_;
  numerics::PanelGrid grid_;
  std::vector<double> samples_;  ///< w phi on grid_
  numerics::PanelGrid load_grid_;
};

}  // namespace rapidiff::solver::plane
