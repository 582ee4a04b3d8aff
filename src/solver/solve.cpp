#include "rapidiff/solver/solve.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>
#include <string>

#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/solver/polynomial.hpp"
#include "rapidiff/solver/refinement.hpp"

namespace rapidiff::solver {
namespace {

numerics::GridSampler point_by_point(const std::function<double(double)>& function) {
  if (!function) return {};
  return [&function](std::span<const double> y, std::span<double> values) {
    std::ranges::transform(y, values.begin(), std::cref(function));
  };
}

/// It refers to `problem`.
SampledProblem sampled(const Problem& problem) {
  return {point_by_point(problem.initial),
          point_by_point(problem.potential),
          point_by_point(problem.diffusivity),
          problem.lo,
          problem.hi,
          problem.time,
          problem.breaks};
}

numerics::Array sample_finite(const numerics::GridSampler& function, const numerics::PanelGrid& grid,
                              const std::string& name) {
  if (!function) throw std::invalid_argument("the problem has no " + name);
  numerics::Array values(grid.size());
  function(grid.nodes(), values);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i]))
      throw std::invalid_argument(name + " is not finite at " + std::to_string(grid.nodes()[i]));
  }
  return values;
}

Fields sample_problem(const SampledProblem& problem, const numerics::PanelGrid& grid) {
  const numerics::Array potential = sample_finite(problem.potential, grid, "potential");
  Fields fields{sample_finite(problem.initial, grid, "initial state"), potential,
                grid.differentiate(potential), sample_finite(problem.diffusivity, grid, "diffusivity"),
                problem.time};
  const double lowest = *std::min_element(potential.begin(), potential.end());
  for (double& value : fields.equilibrium) value = std::exp(lowest - value);
  if (!(problem.time >= 0) || *std::min_element(fields.diffusivity.begin(), fields.diffusivity.end()) < 0) {
    throw std::invalid_argument("neither the time nor the diffusivity may be negative");
  }
  if (!(grid.integrate(fields.initial) > 0)) {
    throw std::invalid_argument(
        "the initial state holds no particles; if it is narrow, put breaks around it");
  }
  return fields;
}

std::vector<double> with_breaks(std::vector<double> edges, const SampledProblem& problem) {
  if (!(problem.lo < problem.hi)) throw std::invalid_argument("lo must be below hi");
  const double sliver = 1e-9 * (problem.hi - problem.lo);
  for (const double y : problem.breaks) {
    if (y > problem.lo && y < problem.hi) edges.push_back(y);
  }
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end(), [=](double a, double b) { return b - a < sliver; }),
              edges.end());
  return edges;
}

}  // namespace

Solution solve_elements(const Problem& problem, double tolerance) {
  return solve_sampled(sampled(problem), tolerance);
}

Solution solve_sampled(const SampledProblem& problem, double tolerance) {
  const Mesh start{with_breaks(numerics::linspace(problem.lo, problem.hi, 17), problem)};
  Refined refined =
      refine(start, [&](const auto& grid) { return sample_problem(problem, grid); }, {tolerance});
  return {std::move(refined.f), refined.error, refined.tolerance_met, refined.mesh.unknowns()};
}

Solution solve_polynomial(const Problem& problem, int M) {
  // The zeros of orthogonal polynomials crowd towards the ends of a finite domain, as these edges do.
  std::vector<double> edges = numerics::linspace(0, std::numbers::pi, 101 + 2 * std::max(M, 0));
  for (double& edge : edges) edge = std::lerp(problem.lo, problem.hi, (1 - std::cos(edge)) / 2);
  PolynomialPropagator propagator(numerics::PanelGrid(with_breaks(edges, sampled(problem))), M,
                                  PolynomialPropagator::Parity::any);
  numerics::GridFunction f{propagator.grid(), numerics::Array(propagator.grid().size())};
  propagator.evolve(sample_problem(sampled(problem), f.grid), {}, f.values);
  const Solution converged = solve_elements(problem, 1e-10);
  const double error = distance(f, converged.f, 0) + converged.error;
  return {std::move(f), error, true, M + 1, propagator.eigenvalues(), propagator.coefficients()};
}

}  // namespace rapidiff::solver
