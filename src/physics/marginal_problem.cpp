#include "physics/marginal_problem.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "numerics/parallel.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {

std::vector<double> mirrored(std::span<const double> edges) {
  std::vector<double> both(edges.rbegin(), edges.rend() - 1);
  for (double& edge : both) edge = -edge;
  both.insert(both.end(), edges.begin(), edges.end());
  return both;
}

void fold(numerics::PanelGrid& grid, numerics::Array& rows) {
  grid = numerics::PanelGrid({grid.edges().begin() + grid.edges().size() / 2, grid.edges().end()});
  numerics::Array half;
  for (std::size_t middle = grid.size(); middle < rows.size(); middle += 2 * grid.size()) {
    for (std::size_t j = 0; j < grid.size(); ++j) half.push_back(rows[middle + j] + rows[middle - 1 - j]);
  }
  rows = std::move(half);
}

MarginalProblem::MarginalProblem(SourceSpec spec)
    : spec_(std::move(spec)),
      state_(asymptotic_state(spec_.setup.asymptotic).make_state(spec_)),
      initial_(make_initial_state(spec_)) {}

double MarginalProblem::tolerance() const {
  return spec_.setup.solver.tolerance > 0 ? spec_.setup.solver.tolerance : 1e-8;
}

double MarginalProblem::y_limit() const { return rapidity_limit(spec_.setup.sqrt_s, spec_.species.mass); }

void MarginalProblem::shear_factor(const Parameters& p, std::span<const double> y,
                                   std::span<double> out) const {
  const double rho = p[Parameter::rho];
  if (rho == 0) return std::fill(out.begin(), out.end(), 1.0);
  state_->mean_tanh2_h(p, y, out);
  for (std::size_t i = 0; i < y.size(); ++i) out[i] = 1 - std::pow(rho * std::tanh(y[i]), 2) * out[i];
}

void MarginalProblem::diffusivity(const Parameters& p, std::span<const double> y,
                                  std::span<double> out) const {
  shear_factor(p, y, out);
  const double alpha = p[Parameter::alpha];
  if (alpha == 0) return;
  for (std::size_t i = 0; i < y.size(); ++i)
    out[i] *= (1 + alpha) + alpha * bump_less_one(p[Parameter::width], y[i]);
}

void MarginalProblem::sample_initial(const Parameters& p, std::span<const double> y, std::span<double> value,
                                     std::span<double> by_Q0sq, std::span<double> by_lambda) const {
  constexpr std::size_t operations_per_node = 4000;
  numerics::parallel_for(y.size(), operations_per_node * y.size(), [&](std::size_t i) {
    const InitialState::Marginal f0 = initial_->marginal(p, y[i]);
    value[i] = f0.value;
    if (!by_Q0sq.empty()) by_Q0sq[i] = f0.by_Q0sq;
    if (!by_lambda.empty()) by_lambda[i] = f0.by_lambda;
  });
}

void MarginalProblem::sample_operator(const Parameters& p, std::span<const double> y,
                                      solver::Fields& fields) const {
  state_->marginal(p, y, {fields.equilibrium, fields.slope});
  diffusivity(p, y, fields.diffusivity);
  fields.time = p[Parameter::D_dt];
}

numerics::GridFunction MarginalProblem::tabulate_initial(const Parameters& p) const {
  const std::vector<double> half = numerics::limit_width(std::array{0.0, y_limit()}, 0.5);
  return numerics::tabulate([&](double y) { return initial_->marginal(p, y).value; },
                            is_even() ? half : mirrored(half), 1e-10);
}

solver::Sampler MarginalProblem::sampler(const Parameters& p, const numerics::GridFunction& f0) const {
  return [this, p, &f0](const numerics::PanelGrid& grid) {
    const numerics::Array nodes(grid.size());
    solver::Fields fields{nodes, nodes, nodes, nodes};
    std::transform(grid.nodes().begin(), grid.nodes().end(), fields.initial.begin(), std::cref(f0));
    sample_operator(p, grid.nodes(), fields);
    return fields;
  };
}

MarginalProblem::Potential MarginalProblem::potential(const Parameters& p, double depth,
                                                      double beyond) const {
  constexpr double farthest = 100;
  Potential phi{{0}, {0}};
  double floor = 0;
  std::array<double, 128> y{};
  std::array<double, 128> slope{};
  while (phi.end() < farthest) {
    for (std::size_t i = 0; i < y.size(); ++i) y[i] = phi.end() + Potential::step * (i + 1);
    state_->marginal(p, y, {.slope = slope});
    for (std::size_t i = 0; i < y.size(); ++i) {
      phi.value.push_back(phi.value.back() + Potential::step * (phi.slope.back() + slope[i]) / 2);
      phi.slope.push_back(slope[i]);
      if (y[i] < beyond + Potential::step) floor = phi.value.back();
      if (!(phi.value.back() - floor < depth)) return phi;
    }
  }
  return phi;
}

// Particles climb Phi only by diffusion, so exp(-30) of them get 30 above where they started.
solver::Mesh MarginalProblem::covering_mesh(const Parameters& p, solver::Mesh mesh) const {
  constexpr double coarse_width = 1.5;
  if (mesh.edges.empty()) {
    mesh.edges = numerics::limit_width(std::array{0.0, y_limit()}, coarse_width);
    if (!is_even()) mesh.edges = mirrored(mesh.edges);
  }
  if (is_even()) {
    // Where D is about y^2 / width, ln y diffuses and drifts inwards. Elements too wide to see the spike that
    // this leaves would agree with their halves, and hide their error.
    const double spread = p[Parameter::D_dt] / p[Parameter::width];
    const double spike = std::sqrt(p[Parameter::width] *
                                   (1 + p[Parameter::alpha] + std::exp(-2 * spread - 4 * std::sqrt(spread))));
    while (mesh.edges[1] > std::max(2 * spike, spike_radius / 4))
      mesh.edges.insert(mesh.edges.begin() + 1, mesh.edges[1] / 2);
  }
  if (potential(p, 30, y_limit()).end() <= mesh.edges.back()) return mesh;
  const auto added =
      numerics::limit_width(std::array{mesh.edges.back(), potential(p, 40, y_limit()).end()}, coarse_width);
  for (std::size_t i = 1; i < added.size(); ++i) {
    mesh.edges.push_back(added[i]);
    if (!is_even()) mesh.edges.insert(mesh.edges.begin(), -added[i]);
  }
  return mesh;
}

solver::Refined MarginalProblem::converge(const Parameters& p, const numerics::GridFunction& f0,
                                          double tolerance) const {
  return solver::refine(covering_mesh(p), sampler(p, f0), {tolerance, spike_radius});
}

}  // namespace rapidiff::physics
