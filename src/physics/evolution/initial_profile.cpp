#include "physics/evolution/initial_profile.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "physics/evolution/features.hpp"
#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {
namespace {

using numerics::PanelGrid;

void deposit(const PanelGrid::Stencil& at, double particles, std::span<double> row) {
  for (std::size_t q = 0; q < PanelGrid::order; ++q)
    row[at.panel * PanelGrid::order + q] += particles * at.weights[q];
}

/// The derivative of grid.value_at(y) by y.
PanelGrid::Stencil slope_at(const PanelGrid& grid, double y) {
  const PanelGrid::Stencil value = grid.value_at(y);
  const PanelGrid panel({grid.edges()[value.panel], grid.edges()[value.panel + 1]});
  PanelGrid::Stencil slope{value.panel, {}};
  for (std::size_t q = 0; q < PanelGrid::order; ++q) {
    PanelGrid::Weights unit{};
    unit[q] = 1;
    slope.weights[q] = PanelGrid::Stencil{0, value.weights}(panel.differentiate(unit));
  }
  return slope;
}

/// Gauss's rule loses its order across a kink. So the panel that has one gets, in place of samples, the
/// projection of its two pieces, and no mesh need follow a kink that moves. sample(y, rows) gives f0.
template <class Sample>
void project_across(std::optional<double> kink, const PanelGrid& grid, const Sample& sample,
                    std::span<double> rows) {
  constexpr std::size_t order = PanelGrid::order;
  const std::vector<double>& edges = grid.edges();
  if (!kink || !(*kink > edges.front() && *kink < edges.back())) return;
  const std::size_t panel = grid.value_at(*kink).panel;
  if (*kink == edges[panel]) return;
  const numerics::Rule& unit = numerics::gauss_legendre(order);
  std::array<double, 2 * order> y{}, weights{};
  for (std::size_t i = 0; i < y.size(); ++i) {
    const double half = (edges[panel + i / order] - *kink) / 2;
    y[i] = *kink + half * (1 + unit.nodes[i % order]);
    weights[i] = std::abs(half) * unit.weights[i % order];
  }
  const std::size_t count = rows.size() / grid.size();
  thread_local std::vector<double> values;
  values.resize(count * y.size());
  sample(y, values);
  const auto on_panel = [&](std::size_t k) { return rows.subspan(k * grid.size() + panel * order, order); };
  for (std::size_t k = 0; k < count; ++k) std::ranges::fill(on_panel(k), 0.0);
  for (std::size_t i = 0; i < y.size(); ++i) {
    // Rounding must not carry a node of a sliver into the next panel.
    PanelGrid::Stencil to{0, grid.value_at(std::min(y[i], std::nextafter(edges[panel + 1], *kink))).weights};
    for (std::size_t q = 0; q < order; ++q) to.weights[q] /= grid.weights()[panel * order + q];
    for (std::size_t k = 0; k < count; ++k) deposit(to, weights[i] * values[k * y.size() + i], on_panel(k));
  }
}

}  // namespace

Interval extent(const Outline& outline) {
  Interval hull;
  const auto include = [&](double y) { hull = {std::min(hull.lo, y), std::max(hull.hi, y)}; };
  for (const double edge : outline.edges) include(edge);
  for (const PointMass& point : outline.points) {
    if (point.particles > 0) include(point.y);
  }
  return hull;
}

InitialProfile::InitialProfile(const InitialState& state, const Parameters& p, bool derivatives)
    : outline_(state.outline(p)),
      kink_(state.kink(p)),
      broad_(state.is_broad()),
      folded_(broad_ && state.is_even()) {
  if (broad_) {
    std::vector<double> edges{0};
    extend(edges, {folded_ ? 0 : extent().lo, extent().hi}, 0.5);
    if (kink_) insert_edge(edges, *kink_);
    const auto dN_dy = [&](double y) {
      double value = 0;
      state.marginal(p, {&y, 1}, {&value, 1});
      return value;
    };
    numerics::GridFunction table = numerics::tabulate(dN_dy, edges, 1e-10);
    grid_ = std::move(table.grid);
    rows_ = std::move(table.values);
  } else if (outline_.edges.size() > 1) {
    grid_ = PanelGrid(outline_.edges);
    rows_.resize((derivatives ? 1 + state.varied().size() : 1) * grid_.size());
    state.marginal(p, grid_.nodes(), rows_);
  }
}

double InitialProfile::particles() const {
  double total = (folded_ ? 2 : 1) * grid_.integrate(rows_);
  for (const PointMass& point : outline_.points) total += point.particles;
  return total;
}

void InitialProfile::onto(const PanelGrid& grid, std::span<double> rows) const {
  if (!broad_) return project(grid, rows);
  const auto sample = [this](std::span<const double> y, std::span<double> values) {
    for (std::size_t i = 0; i < y.size(); ++i)
      values[i] = grid_.value_at(folded_ ? std::abs(y[i]) : y[i])(rows_);
  };
  sample(grid.nodes(), rows);
  project_across(kink_, grid, sample, rows.first(grid.size()));
}

// Node i gets the integral of f0 times its Lagrange polynomial, over its weight. Between the edges of both
// grids that is a polynomial of degree 14, which Gauss's rule takes exactly.
void InitialProfile::project(const PanelGrid& grid, std::span<double> rows) const {
  const std::size_t n = grid.size();
  const std::size_t count = rows.size() / n;
  const auto row = [&](std::size_t k) { return rows.subspan(k * n, n); };
  std::fill(rows.begin(), rows.end(), 0.0);
  if (grid_.size() > 0) {
    std::vector<double> pieces = grid_.edges();
    for (const double edge : grid.edges()) insert_edge(pieces, edge);
    const auto [nodes, weights] = numerics::composite_rule(pieces, PanelGrid::order);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const PanelGrid::Stencil from = grid_.value_at(nodes[i]);
      const PanelGrid::Stencil to = grid.value_at(nodes[i]);
      for (std::size_t k = 0; k < count; ++k)
        deposit(to, weights[i] * from(std::span(rows_).subspan(k * grid_.size())), row(k));
    }
  }
  for (const PointMass& point : outline_.points) {
    const PanelGrid::Stencil at = grid.value_at(point.y);
    deposit(at, point.particles, row(0));
    for (std::size_t k = 1; k < count; ++k) {
      if (!point.particles_by.empty()) deposit(at, point.particles_by[k - 1], row(k));
      if (!point.y_by.empty()) deposit(slope_at(grid, point.y), point.particles * point.y_by[k - 1], row(k));
    }
  }
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] /= grid.weights()[i % n];
}

Tabulation tabulate_initial(const InitialState& state, const PanelGrid& grid) {
  return {
      grid.size(), state.varied(),
      [&state, grid = std::make_shared<const PanelGrid>(grid)](const Parameters& p, std::span<double> rows) {
        if (!state.is_broad()) return InitialProfile(state, p, rows.size() > grid->size()).onto(*grid, rows);
        const auto sample = [&](std::span<const double> y, std::span<double> out) {
          state.marginal(p, y, out);
        };
        sample(grid->nodes(), rows);
        project_across(state.kink(p), *grid, sample, rows);
      }};
}

}  // namespace rapidiff::physics
