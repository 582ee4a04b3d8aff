#include "physics/evolution/rapidity_equation.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "physics/diffusion/tensor.hpp"
#include "physics/evolution/domain.hpp"
#include "physics/evolution/walls.hpp"
#include "rapidiff/numerics/largest.hpp"
#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {
namespace {

/// The paper's model meets the default tolerance on a few elements of about this width.
constexpr double coarse_width = 1.5;

/// For a looser tolerance than this, refinement begins with a single time step.
constexpr double one_step_error = 1e-3;

/// Within this |y| a mesh holds f at all times, so that it need not grow with D_dt.
constexpr double always_covered = 30;

void copy_values_at(const Parameters& p, Tabulation table, std::span<double> out) {
  table.update(p, false);
  std::copy(table.values().begin(), table.values().end(), out.begin());
}

}  // namespace

void fold(numerics::PanelGrid& grid, numerics::Array& rows) {
  grid = numerics::PanelGrid({grid.edges().begin() + grid.edges().size() / 2, grid.edges().end()});
  numerics::Array half;
  for (std::size_t middle = grid.size(); middle < rows.size(); middle += 2 * grid.size()) {
    for (std::size_t j = 0; j < grid.size(); ++j) half.push_back(rows[middle + j] + rows[middle - 1 - j]);
  }
  rows = std::move(half);
}

double lowest_over_peak(const numerics::PanelGrid& y, std::span<const double> rows) {
  double lowest = HUGE_VAL;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::size_t node = i % y.size();
    if (y.width(node / numerics::PanelGrid::order) > 2 * wall_width(y.nodes()[node]))
      lowest = std::min(lowest, rows[i]);
  }
  return lowest / numerics::largest(rows);
}

bool needs_steepness(const Component& component) {
  return component.has_moving_frame() || !component.initial().is_broad() ||
         !component.state().shape().is_broad();
}

double steepness_of(const Component& component, const numerics::PanelGrid& y, std::span<const double> f) {
  const bool moving = component.has_moving_frame();
  const numerics::Array slopes = y.differentiate(f);
  double steepest = 0;
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    const bool holds_particles = y.width(i / numerics::PanelGrid::order) > 1e-5;
    if (holds_particles)
      steepest = std::max(steepest, std::abs(slopes[i] * (moving ? 1 : std::tanh(y.nodes()[i]))));
  }
  return steepest > 0 ? std::min(600.0, steepest / numerics::largest(f)) : 0;
}

std::vector<double> zeros_among(const Features& features) {
  std::vector<double> zeros;
  for (const Feature& feature : features) {
    if (feature.zero) zeros.push_back(feature.x);
  }
  return zeros;
}

double RapidityEquation::tolerance() const {
  return component_.solver().tolerance > 0 ? component_.solver().tolerance : 1e-8;
}

void RapidityEquation::diffusivity(const Parameters& p, std::span<const double> y,
                                   std::span<double> out) const {
  copy_values_at(p, tabulate_marginal_diffusivity(component_, y), out);
}

Tabulation RapidityEquation::tabulate_diffusivity(std::span<const double> y, const Features& features) const {
  return with_walls(features, y,
                    [this](auto points) { return tabulate_marginal_diffusivity(component_, points); });
}

void RapidityEquation::mark_zeros(const Parameters& p, Interval range, const Landmarks& landmarks,
                                  Features& features) const {
  for (const numerics::Landmark& landmark : landmarks) {
    if (!landmark.minimum) continue;
    const double x = landmark.x;
    const double gap = wall_width(x) / 100;
    std::array<double, 4> D{};
    diffusivity(p, std::array{x - gap, x + gap, std::max(x - 3, range.lo), std::min(x + 3, range.hi)}, D);
    if (!(std::min(D[0], D[1]) < 0.01 * numerics::largest(D))) continue;
    auto known =
        std::find_if(features.begin(), features.end(), [x](const Feature& each) { return each.x == x; });
    Feature& feature = known != features.end() ? *known : features.emplace_back(Feature{x});
    feature.zero = true;
    // Nothing flows through the centre of an even distribution.
    if (!landmark.singular || (is_even() && x == 0)) continue;
    feature.wall = wall_width(x);
    // The rest of the resistance is spread over all scales beyond the wall, unless D is constant there.
    feature.edges.clear();
    for (const int side : {-1, 1}) {
      diffusivity(p, std::array{x + side * 1e-8, x + side * 1e-4, x, x}, D);
      if (std::abs(D[1] - D[0]) <= 1e-3 * D[1]) continue;
      for (double distance = feature.wall; distance < 0.1; distance *= 2.5)
        feature.edges.push_back(x + side * distance);
    }
    std::sort(feature.edges.begin(), feature.edges.end());
  }
}

Features RapidityEquation::frozen_jumps(const Parameters& p, Interval range) const {
  const InitialState& initial = component_.initial();
  Features jumps;
  if (p[Parameter::D_dt] != 0 && !component_.diffusivity().can_fail()) return jumps;
  for (const numerics::Landmark& landmark : initial.landmarks(p, range)) {
    if (!landmark.singular) continue;
    const double gap = wall_width(landmark.x);
    const std::array sides{landmark.x - gap, landmark.x + gap};
    std::array<double, 2> D{}, f0{};
    diffusivity(p, sides, D);
    if (p[Parameter::D_dt] * std::max(D[0], D[1]) > 1e-18) continue;
    initial.marginal(p, sides, f0);
    if (std::abs(f0[0] - f0[1]) > 1e-5 * std::max(f0[0], f0[1]))
      jumps.push_back({landmark.x, true, true, gap});
  }
  return jumps;
}

Features RapidityEquation::features(const Parameters& p, Interval range) const {
  const Landmarks of_D = component_.diffusivity().landmarks(p, range);
  Features found =
      features_of([&](auto y, auto values) { diffusivity(p, y, values); }, of_D, Formula::Axis::y);
  mark_zeros(p, range, of_D, found);
  const auto slope = [&](std::span<const double> y, std::span<double> values) {
    shape().profile(p, y, {.slope = values});
  };
  return merged(merged(std::move(found), frozen_jumps(p, range)),
                features_of(slope, shape().landmarks(p, range), Formula::Axis::y));
}

// Where D is about D0 + k y^2, ln y diffuses and drifts inwards at the rate k, from where D stops growing.
double RapidityEquation::spike_width(const Parameters& p, double y, double time) const {
  constexpr double near = 0.01;
  std::array<double, 5> D{};
  diffusivity(p, std::array{y, y - near, y + near, y - 10, y + 10}, D);
  const double k = (std::max(D[1], D[2]) - D[0]) / (near * near);
  if (!(k * p[Parameter::D_dt] > 0)) return coarse_width;
  const double spread = k * p[Parameter::D_dt] * time;
  const double start_squared = std::min(numerics::largest(D) / k, 10.0);
  return std::sqrt(D[0] / k + start_squared * std::exp(-2 * spread - 4 * std::sqrt(spread)));
}

RapidityEquation::Problem RapidityEquation::problem(const Parameters& p, const InitialProfile& f0,
                                                    double tolerance, double time, solver::Mesh mesh) const {
  std::vector<double>& edges = mesh.edges;
  const auto cover = [&](Interval range) {
    extend(edges, {is_even() ? 0 : range.lo, range.hi}, coarse_width);
  };
  if (edges.empty()) mesh = {{0}, tolerance > one_step_error ? 1 : mesh.steps};
  cover(f0.extent());
  const Interval needed = reach(component_, p, f0.extent(), 30, time, always_covered);
  if (needed.hi > edges.back() || (!is_even() && needed.lo < edges.front()))
    cover(reach(component_, p, f0.extent(), 40, time, always_covered));

  const Interval range{edges.front(), edges.back()};
  const Features found = features(p, range);
  add_features(edges, found);
  // Elements too wide to see a spike would agree with their halves, and hide their error.
  const std::vector<double> zeros = zeros_among(found);
  for (const double zero : zeros)
    grade_towards(edges, zero, std::max(2 * spike_width(p, zero, time), spike_radius / 4), 2);
  // Later than this, diffusion has smoothed the kinks of f0.
  if (p[Parameter::D_dt] * time < 1e-3) {
    for (const numerics::Landmark& landmark : component_.initial().landmarks(p, range)) {
      if (landmark.singular) insert_edge(edges, landmark.x);
    }
  }

  const auto sample = [this, &p, &f0, time, found](const numerics::PanelGrid& grid) {
    const numerics::Array nodes(grid.size());
    solver::Fields fields{nodes, {}, nodes, nodes, p[Parameter::D_dt] * time};
    f0.onto(grid, fields.initial);
    shape().profile(p, grid.nodes(), {.slope = fields.slope});
    copy_values_at(p, tabulate_diffusivity(grid.nodes(), found), fields.diffusivity);
    return fields;
  };
  return {std::move(mesh), sample, {tolerance, spike_radius, zeros}};
}

}  // namespace rapidiff::physics
