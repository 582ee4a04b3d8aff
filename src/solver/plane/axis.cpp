#include "solver/plane/axis.hpp"

#include <cmath>
#include <stdexcept>

namespace rapidiff::solver::plane {
namespace {

constexpr int highest_order = 16;

Shapes shapes_at(std::span<const double> points, std::size_t order) {
  Shapes shapes;
  std::vector<double> P(order + 1);
  for (const double s : points) {
    numerics::legendre(s, P);
    shapes.values.push_back((1 - s) / 2);
    shapes.slopes.push_back(-0.5);
    for (std::size_t degree = 2; degree <= order; ++degree) {
      shapes.values.push_back((P[degree] - P[degree - 2]) / 2);
      shapes.slopes.push_back((degree - 0.5) * P[degree - 1]);
    }
    shapes.values.push_back((1 + s) / 2);
    shapes.slopes.push_back(0.5);
  }
  return shapes;
}

/// At the nodes of an element that is cut into `parts` panels.
Shapes shapes_on_panels(std::size_t parts, std::size_t order) {
  const std::vector<double> edges = numerics::linspace(-1, 1, static_cast<int>(parts) + 1);
  return shapes_at(numerics::composite_rule(edges, numerics::PanelGrid::order).nodes, order);
}

}  // namespace

Axis::Axis(const PlaneAxis& axis, int order, int parts) : edges_(axis.edges) {
  if (order < 2 || order > highest_order)
    throw std::invalid_argument("the order of the elements must be 2 to 14");
  if (edges_.size() < 2) throw std::invalid_argument("an axis needs at least two edges");
  grid_ = numerics::PanelGrid(numerics::subdivide(edges_, parts));
  load_grid_ = numerics::PanelGrid(numerics::subdivide(edges_, parts + 1));
  const auto envelope = [&](double x) { return axis.envelope ? axis.envelope(x) : Envelope{}; };

  mass_.order = order;
  const std::size_t n = order + 1;
  const std::size_t points = points_per_element();
  rule_ = numerics::composite_rule(edges_, static_cast<int>(points));
  shapes_ = shapes_at(numerics::gauss_legendre(static_cast<int>(points)).nodes, order);
  mass_.blocks.resize(elements() * n * n);
  for (std::size_t i = 0; i < rule_.nodes.size(); ++i) {
    const Envelope w = envelope(rule_.nodes[i]);
    rule_.weights[i] *= w.value;
    envelope_slopes_.push_back(w.log_slope);
    const double* phi = &shapes_.values[i % points * n];
    double* block = &mass_.blocks[i / points * n * n];
    for (std::size_t a = 0; a < n; ++a) {
      for (std::size_t b = 0; b < n; ++b) block[a * n + b] += rule_.weights[i] * phi[a] * phi[b];
    }
  }

  const std::vector<double> unit = shapes_on_panels(parts, order).values;
  for (const double x : grid_.nodes()) {
    const double w = envelope(x).value;
    for (std::size_t a = 0; a < n; ++a) samples_.push_back(w * unit[samples_.size() % unit.size()]);
  }
}

Band Axis::stiffness(const AxisFunction& along) const {
  const std::vector<AxisTerms> terms = along(rule_.nodes);
  const std::size_t n = order() + 1;
  const std::size_t points = points_per_element();
  Band band{order(), std::vector<double>(mass_.blocks.size())};
  for (std::size_t i = 0; i < rule_.nodes.size(); ++i) {
    const AxisTerms& local = terms[i];
    const double stretch = 1 / half_width(i / points);
    const double slope = local.slope + envelope_slopes_[i];
    const double* phi = &shapes_.values[i % points * n];
    const double* dphi = &shapes_.slopes[i % points * n];
    double* block = &band.blocks[i / points * n * n];
    for (std::size_t a = 0; a < n; ++a) {
      const double test = rule_.weights[i] * local.diffusivity * stretch * dphi[a];
      for (std::size_t b = 0; b < n; ++b) block[a * n + b] += test * (stretch * dphi[b] + slope * phi[b]);
    }
  }
  return band;
}

Matrix Axis::sample(const Matrix& coefficients) const {
  const std::size_t n = order() + 1;
  const std::size_t nodes = grid_.size() / elements();
  Matrix values(grid_.size(), coefficients.columns());
  for (std::size_t e = 0; e < elements(); ++e) {
    numerics::combine_rows({&samples_[e * nodes * n], nodes * n}, coefficients.slice(e * order(), n),
                           values.stride(), values.slice(e * nodes, nodes));
  }
  return values;
}

Matrix Axis::fit(const Matrix& values) const {
  const std::size_t n = order() + 1;
  const std::size_t nodes = load_grid_.size() / elements();
  const std::vector<double> unit = shapes_on_panels(load_grid_.panels() / elements(), order()).values;
  Matrix load(size(), values.columns());
  for (std::size_t i = 0; i < load_grid_.size(); ++i) {
    for (std::size_t a = 0; a < n; ++a) {
      const double weight = load_grid_.weights()[i] * unit[i % nodes * n + a];
      double* row = &load(i / nodes * order() + a, 0);
      const std::span<const double> from = values.slice(i);
      for (std::size_t j = 0; j < from.size(); ++j) row[j] += weight * from[j];
    }
  }
  Matrix coefficients(size(), values.columns());
  BandSolver(1, mass_, 0, mass_).update(0, 1, load, coefficients);
  return coefficients;
}

}  // namespace rapidiff::solver::plane
