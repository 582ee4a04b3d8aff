#include "physics/marginal_solution.hpp"

#include <algorithm>
#include <cmath>

#include "physics/polynomial_grid.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {

std::vector<double> MarginalSolution::at(std::span<const double> y) const {
  const bool of_magnitude = f.grid.edges().front() == 0;
  std::vector<double> values;
  for (const double point : y) values.push_back(of_magnitude ? f(std::abs(point)) / 2 : f(point));
  return values;
}

MarginalSolution solve_marginal(const MarginalProblem& problem, const Parameters& p,
                                const numerics::GridFunction& f0, double reference_tolerance) {
  const SolverSettings& settings = problem.spec().setup.solver;
  if (settings.method == Method::elements) {
    solver::Refined refined = problem.converge(p, f0, problem.tolerance());
    return {std::move(refined.f), {{}, {}, refined.error, refined.mesh.unknowns()}, refined.tolerance_met};
  }
  const double everywhere = std::numeric_limits<double>::infinity();
  const numerics::PanelGrid grid(
      mirrored(numerics::subdivide(polynomial_edges(problem, {&p, 1}, everywhere), 2)));
  const numerics::Array nodes(grid.size());
  solver::Fields fields{nodes, nodes, {}, nodes};
  problem.sample_initial(p, grid.nodes(), fields.initial);
  problem.sample_operator(p, grid.nodes(), fields);
  solver::PolynomialPropagator propagator(grid, settings.M, solver::PolynomialPropagator::Parity::any);
  MarginalSolution solution{{grid, nodes}, {}};
  propagator.evolve(fields, {}, solution.f.values);
  if (problem.is_even()) fold(solution.f.grid, solution.f.values);

  const solver::Refined converged = problem.converge(p, f0, reference_tolerance);
  const double error = solver::distance(solution.f, converged.f, spike_radius) + converged.error;
  solution.point = {propagator.eigenvalues(), propagator.coefficients(), finite_or_largest(error),
                    settings.M + 1};
  for (double& coefficient : solution.point.coefficients) coefficient = finite_or_largest(coefficient);
  return solution;
}

std::vector<double> archive_rapidities(const MarginalProblem& problem, const Parameters& p,
                                       const numerics::GridFunction* f) {
  constexpr int intervals = 160;
  const double end = std::max(problem.potential(p, 16).end(), problem.y_limit());
  const double step = end / intervals;
  std::vector<double> y = mirrored(numerics::linspace(0, end, intervals + 1));
  if (f == nullptr) return y;
  const double peak = *std::max_element(f->values.begin(), f->values.end());
  for (std::size_t i = 0; i < f->grid.size(); ++i) {
    const double at = f->grid.nodes()[i];
    const bool narrow = f->grid.width(i / numerics::PanelGrid::order) < 4 * step;
    if (!narrow || f->values[i] < 1e-4 * peak || std::abs(at) < spike_radius || std::abs(at) > end) continue;
    y.push_back(at);
    if (problem.is_even()) y.push_back(-at);
  }
  std::sort(y.begin(), y.end());
  y.erase(std::unique(y.begin(), y.end()), y.end());
  return y;
}

// Closer together at small h, where heavy species lie.
std::vector<double> archive_transverse_rapidities(const SourceSpec& spec) {
  std::vector<double> h = numerics::linspace(0, 1, 129);
  const double end = transverse_rapidity_limit(spec.setup.sqrt_s, spec.species.mass);
  for (double& s : h) s = end * s * (1 + 5 * s) / 6;
  return h;
}

}  // namespace rapidiff::physics
