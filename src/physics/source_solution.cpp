#include "rapidiff/physics/source_solution.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "physics/joint/joint_solution.hpp"
#include "physics/marginal_solution.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

Parameters own_parameters(const SourceSpec& spec, const Parameters& given) {
  return source_parameters(spec.source, given, beam_rapidity(spec.setup.sqrt_s));
}

bool has_transverse_parameters(const Setup& setup, const Parameters& p) {
  const auto& needed = asymptotic_state(setup.asymptotic).transverse_parameters;
  return std::none_of(needed.begin(), needed.end(), [&](Parameter id) { return std::isnan(p[id]); });
}

/// The trapezoidal integral over y of each row.
std::vector<double> integrate_rows(std::span<const double> joint, std::span<const double> y) {
  std::vector<double> sums(joint.size() / y.size());
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const double* row = &joint[i * y.size()];
    for (std::size_t j = 1; j < y.size(); ++j) sums[i] += (y[j] - y[j - 1]) * (row[j] + row[j - 1]) / 2;
  }
  return sums;
}

/// f_Y(y) f_eq(h | y).
std::vector<double> in_transverse_equilibrium(const MarginalProblem& problem, const Parameters& p,
                                              std::span<const double> h, std::span<const double> y,
                                              std::span<const double> f_y) {
  std::vector<double> joint(h.size() * y.size());
  problem.state().conditional(p, h, y, joint);
  for (std::size_t i = 0; i < h.size(); ++i) {
    for (std::size_t j = 0; j < y.size(); ++j) joint[i * y.size() + j] *= f_y[j];
  }
  return joint;
}

std::vector<double> marginal_drift(const MarginalProblem& problem, const Parameters& p,
                                   std::span<const double> y) {
  constexpr double step = 1e-5;
  const auto diffusivity = [&](double shift) {
    std::vector<double> at(y.begin(), y.end());
    for (double& point : at) point += shift;
    std::vector<double> values(y.size());
    problem.diffusivity(p, at, values);
    return values;
  };
  const std::vector<double> below = diffusivity(-step);
  const std::vector<double> centre = diffusivity(0);
  const std::vector<double> above = diffusivity(step);
  std::vector<double> mu(y.size());
  problem.state().marginal(p, y, {.slope = mu});
  for (std::size_t i = 0; i < y.size(); ++i) {
    mu[i] = p[Parameter::D_dt] * ((above[i] - below[i]) / (2 * step) - centre[i] * mu[i]);
  }
  return mu;
}

/// Fills in what does not evolve, at the solution's y and h.
void describe_states(const MarginalProblem& problem, const Parameters& p, const numerics::GridFunction& f0,
                     SourceSolution& out) {
  const double scale = (problem.is_even() ? 0.5 : 1) / f0.grid.integrate(f0.values);
  out.f_initial.resize(out.y.size());
  out.f_eq.resize(out.y.size());
  out.f_joint_initial.resize(out.h.size() * out.y.size());
  problem.sample_initial(p, out.y, out.f_initial);
  problem.initial().joint(p, out.h, out.y, out.f_joint_initial);
  for (double& value : out.f_initial) value *= scale;
  for (double& value : out.f_joint_initial) value *= scale;
  out.f_h_initial = integrate_rows(out.f_joint_initial, out.y);
  problem.state().marginal(p, out.y, {out.f_eq});
  out.drift = marginal_drift(problem, p, out.y);
}

}  // namespace

SourceSolution solve_source(const Setup& setup, const Species& species, Source source,
                            const Parameters& given, std::span<const double> times) {
  const MarginalProblem problem({setup, species, source});
  const Parameters p = own_parameters(problem.spec(), given);
  const numerics::GridFunction f0 = problem.tabulate_initial(p);
  if (std::isfinite(p[Parameter::Dperp_dt])) {
    SourceSolution out;
    out.y = archive_rapidities(problem, p);
    out.h = archive_transverse_rapidities(problem.spec());
    describe_states(problem, p, f0, out);
    describe_joint_evolution(problem, p, times, out);
    return out;
  }
  const MarginalSolution end = solve_marginal(problem, p, f0, 1e-8);
  const numerics::GridFunction& f = end.f;

  SourceSolution out;
  out.y = archive_rapidities(problem, p, setup.solver.method == Method::elements ? &f : nullptr);
  out.h = archive_transverse_rapidities(problem.spec());
  describe_states(problem, p, f0, out);
  out.f_final = end.at(out.y);
  if (has_transverse_parameters(setup, p)) {
    out.f_joint_final = in_transverse_equilibrium(problem, p, out.h, out.y, out.f_final);
    out.f_h_final = integrate_rows(out.f_joint_final, out.y);
  }
  out.eigenvalues = end.point.eigenvalues;
  out.coefficients = end.point.coefficients;
  out.error = end.point.error;
  out.unknowns = end.point.unknowns;
  out.tolerance_met = end.tolerance_met;
  const auto [lowest, peak] = std::minmax_element(f.values.begin(), f.values.end());
  out.minimum = *lowest / *peak;
  for (std::size_t i = 0; !problem.is_even() && i < f.grid.size(); ++i) {
    out.mean_y += f.grid.weights()[i] * f.grid.nodes()[i] * f.values[i];
  }
  for (const double time : times) {
    Parameters then = p;
    then[Parameter::D_dt] *= time;
    const MarginalSolution snapshot = solve_marginal(problem, then, f0, 1e-8);
    out.snapshots.push_back(snapshot.at(out.y));
    out.snapshot_errors.push_back(snapshot.point.error);
  }
  return out;
}

ConvergencePoint measure_convergence(const Setup& setup, const Species& species, Source source,
                                     const Parameters& given) {
  constexpr double reference_tolerance = 1e-11;
  const MarginalProblem problem({setup, species, source});
  const Parameters p = own_parameters(problem.spec(), given);
  if (std::isfinite(p[Parameter::Dperp_dt])) return measure_joint_convergence(problem, p);
  const numerics::GridFunction f0 = problem.tabulate_initial(p);
  MarginalSolution solution = solve_marginal(problem, p, f0, reference_tolerance);
  if (setup.solver.method == Method::elements) {
    const solver::Refined converged = problem.converge(p, f0, reference_tolerance);
    solution.point.error = solver::distance(solution.f, converged.f, spike_radius) + converged.error;
  }
  return solution.point;
}

AsymptoticMarginals asymptotic_marginals(const Setup& setup, const Species& species, Source source,
                                         const Parameters& given, std::span<const double> y,
                                         std::span<const double> pT) {
  const MarginalProblem problem({setup, species, source});
  const Parameters p = own_parameters(problem.spec(), given);
  AsymptoticMarginals out{std::vector<double>(y.size()), {}};
  problem.state().marginal(p, y, {out.f_y});
  if (!has_transverse_parameters(setup, p)) return out;

  const numerics::Rule rule =
      numerics::composite_rule(numerics::linspace(0, problem.potential(p, 25).end(), 25), 8);
  std::vector<double> shares(rule.nodes.size());
  problem.state().marginal(p, rule.nodes, {shares});
  std::vector<double> h;
  for (const double at : pT) h.push_back(std::asinh(at / species.mass));
  const std::vector<double> joint = in_transverse_equilibrium(problem, p, h, rule.nodes, shares);
  for (std::size_t i = 0; i < pT.size(); ++i) {
    const double f_h =
        2 * std::inner_product(rule.weights.begin(), rule.weights.end(), &joint[i * shares.size()], 0.0);
    out.f_pT.push_back(pT[i] <= setup.sqrt_s / 2 ? f_h / std::hypot(pT[i], species.mass) : 0);
  }
  return out;
}

std::vector<double> drift(const Setup& setup, const Species& species, Source source, const Parameters& given,
                          std::span<const double> y) {
  const MarginalProblem problem({setup, species, source});
  return marginal_drift(problem, own_parameters(problem.spec(), given), y);
}

}  // namespace rapidiff::physics
