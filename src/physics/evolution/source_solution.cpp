#include "rapidiff/physics/source_solution.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "physics/evolution/domain.hpp"
#include "physics/evolution/faults.hpp"
#include "physics/evolution/rapidity_solution.hpp"
#include "physics/evolution/solution_2d.hpp"
#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {
namespace {

/// A component whose parameters are all fixed, at component().fixed().
RapidityEquation fixed_equation(const Setup& setup, const Species& species, const SourceTerm& source,
                                const Parameters& given) {
  Component component(setup, species, source, SourceParameters(setup, source, given, {}).values());
  if (const std::optional<Fault> fault = find_fault(component, component.fixed()))
    throw std::invalid_argument(fault->cause);
  return RapidityEquation(std::move(component));
}

bool has_transverse_density(const Component& component) {
  const Spectrum* spectrum = component.state().spectrum();
  return spectrum == nullptr || (is_known(*spectrum, component.fixed()) && !component.has_single_pT());
}

/// The trapezoidal integral over y of each row.
std::vector<double> integrate_rows(std::span<const double> density, std::span<const double> y) {
  std::vector<double> sums(density.size() / y.size());
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const double* row = &density[i * y.size()];
    for (std::size_t j = 1; j < y.size(); ++j) sums[i] += (y[j] - y[j - 1]) * (row[j] + row[j - 1]) / 2;
  }
  return sums;
}

/// f_Y(y) f_eq(h | y), or nothing if there is no such density.
std::vector<double> in_transverse_equilibrium(const Component& component, std::span<const double> h,
                                              std::span<const double> y, std::span<const double> f_y) {
  if (!has_transverse_density(component)) return {};
  std::vector<double> density(h.size() * y.size());
  component.state().conditional(component.fixed(), h, y, density);
  for (std::size_t i = 0; i < density.size(); ++i) density[i] *= f_y[i % y.size()];
  return density;
}

std::vector<double> marginal_drift(const RapidityEquation& equation, std::span<const double> y) {
  constexpr double step = 1e-5;
  const Parameters& p = equation.component().fixed();
  const auto diffusivity = [&](double shift) {
    std::vector<double> at(y.begin(), y.end());
    for (double& point : at) point += shift;
    std::vector<double> values(y.size());
    equation.diffusivity(p, at, values);
    return values;
  };
  const std::vector<double> below = diffusivity(-step);
  const std::vector<double> centre = diffusivity(0);
  const std::vector<double> above = diffusivity(step);
  std::vector<double> mu(y.size());
  equation.shape().profile(p, y, {.slope = mu});
  for (std::size_t i = 0; i < y.size(); ++i) {
    const double pull = centre[i] == 0 ? 0 : centre[i] * mu[i];
    mu[i] = finite_or_largest(p[Parameter::D_dt] * ((above[i] - below[i]) / (2 * step) - pull));
  }
  return mu;
}

/// Shares a point's particles between the two nearest y, keeping their trapezoidal sum and their mean.
void draw_point(const PointMass& point, std::span<const double> y, std::span<double> f) {
  const std::size_t k = std::upper_bound(y.begin() + 1, y.end() - 1, point.y) - y.begin();
  const double share = (point.y - y[k - 1]) / (y[k] - y[k - 1]);
  for (const auto& [i, part] : {std::pair(k - 1, 1 - share), {k, share}})
    f[i] += point.particles * part * 2 / (y[std::min(i + 1, y.size() - 1)] - y[i - (i > 0 ? 1 : 0)]);
}

/// Fills in what does not evolve, at the solution's y.
void describe_states(const RapidityEquation& equation, const InitialProfile& f0, SourceSolution& out) {
  const Component& component = equation.component();
  const InitialState& initial = component.initial();
  const Parameters& p = component.fixed();
  const double scale = 1 / f0.particles();
  out.h = archive_transverse_rapidities(component);
  out.f_initial.resize(out.y.size());
  initial.marginal(p, out.y, out.f_initial);
  for (const PointMass& point : f0.outline().points) draw_point(point, out.y, out.f_initial);
  for (double& value : out.f_initial) value = std::isfinite(value) ? value * scale : 0;
  if (initial.has_pT()) {
    out.f_joint_initial.resize(out.h.size() * out.y.size());
    initial.density(p, out.h, out.y, out.f_joint_initial);
    for (double& value : out.f_joint_initial) value = std::isfinite(value) ? value * scale : 0;
  } else {
    out.f_joint_initial = in_transverse_equilibrium(component, out.h, out.y, out.f_initial);
  }
  out.f_h_initial = integrate_rows(out.f_joint_initial, out.y);
  out.f_eq.resize(out.y.size());
  equation.shape().profile(p, out.y, {out.f_eq});
  out.drift = marginal_drift(equation, out.y);
}

void describe_accuracy(const RapiditySolution& end, SourceSolution& out) {
  const numerics::GridFunction& f = end.f;
  out.eigenvalues = end.point.eigenvalues;
  out.coefficients = end.point.coefficients;
  out.error = end.point.error;
  out.unknowns = end.point.unknowns;
  out.tolerance_met = end.tolerance_met;
  out.minimum = lowest_over_peak(f.grid, f.values);
  for (std::size_t i = 0; !end.folded && i < f.grid.size(); ++i) {
    out.mean_y += f.grid.weights()[i] * f.grid.nodes()[i] * f.values[i];
  }
}

}  // namespace

SourceSolution solve_source(const Setup& setup, const Species& species, const SourceTerm& source,
                            const Parameters& given, std::span<const double> times) {
  const RapidityEquation equation = fixed_equation(setup, species, source, given);
  const Component& component = equation.component();
  const Parameters& p = component.fixed();
  const InitialProfile f0(component.initial(), p);
  SourceSolution out;
  if (std::isfinite(p[Parameter::Dperp_dt])) {
    // The solution in one dimension shows where narrow sources and features need further points.
    const auto is_narrow = [](const Feature& feature) { return !feature.edges.empty(); };
    std::optional<numerics::GridFunction> guide;
    if (!component.initial().is_broad() || std::ranges::any_of(equation.features(p, f0.extent()), is_narrow))
      guide = equation.problem(p, f0, 1e-4).refined().f;
    out.y = archive_rapidities(equation, p, f0, guide ? &*guide : nullptr);
    describe_states(equation, f0, out);
    describe_evolution_2d(equation, p, times, out);
    return out;
  }
  const RapiditySolution end = solve_rapidity(equation, p, f0, 1e-8);
  out.y = archive_rapidities(equation, p, f0, setup.solver.method == Method::elements ? &end.f : nullptr);
  describe_states(equation, f0, out);
  out.f_final = end.at(out.y);
  out.f_joint_final = in_transverse_equilibrium(component, out.h, out.y, out.f_final);
  out.f_h_final = integrate_rows(out.f_joint_final, out.y);
  describe_accuracy(end, out);
  for (const double time : times) {
    // No mesh would hold a point or a jump as well as f0 itself does.
    if (time == 0 && !component.initial().is_broad()) {
      out.snapshots.push_back(out.f_initial);
      out.snapshot_errors.push_back(0);
      continue;
    }
    const RapiditySolution snapshot = solve_rapidity(equation, p, f0, 1e-8, time);
    out.snapshots.push_back(snapshot.at(out.y));
    out.snapshot_errors.push_back(snapshot.point.error);
  }
  return out;
}

SourceSolution assess_source(const Setup& setup, const Species& species, const SourceTerm& source,
                             const Parameters& given) {
  const RapidityEquation equation = fixed_equation(setup, species, source, given);
  const Parameters& p = equation.component().fixed();
  SourceSolution out;
  if (std::isfinite(p[Parameter::Dperp_dt])) {
    describe_evolution_2d(equation, p, {}, out);
  } else {
    describe_accuracy(solve_rapidity(equation, p, InitialProfile(equation.component().initial(), p), 1e-8),
                      out);
  }
  return out;
}

ConvergencePoint measure_convergence(const Setup& setup, const Species& species, const SourceTerm& source,
                                     const Parameters& given) {
  constexpr double reference_tolerance = 1e-11;
  const RapidityEquation equation = fixed_equation(setup, species, source, given);
  const Parameters& p = equation.component().fixed();
  if (std::isfinite(p[Parameter::Dperp_dt])) return measure_convergence_2d(equation, p);
  const InitialProfile f0(equation.component().initial(), p);
  RapiditySolution solution = solve_rapidity(equation, p, f0, reference_tolerance);
  if (setup.solver.method == Method::elements) {
    const RapidityEquation::Problem problem = equation.problem(p, f0, reference_tolerance);
    const solver::Refined converged = problem.refined();
    solution.point.error = solver::distance(solution.f, converged.f, problem.goal) + converged.error;
  }
  return solution.point;
}

AsymptoticMarginals asymptotic_marginals(const Setup& setup, const Species& species, const SourceTerm& source,
                                         const Parameters& given, std::span<const double> y,
                                         std::span<const double> pT) {
  const RapidityEquation equation = fixed_equation(setup, species, source, given);
  const Component& component = equation.component();
  const Parameters& p = component.fixed();
  AsymptoticMarginals out{std::vector<double>(y.size()), {}};
  equation.shape().profile(p, y, {out.f_y});
  if (!has_transverse_density(component)) return out;

  // A product has one spectrum at every y.
  numerics::Rule rule{{0}, {1}};
  std::vector<double> shares{1};
  if (component.state().spectrum() == nullptr) {
    const Interval range = confinement(equation.shape(), p, {}, 25);
    rule = numerics::composite_rule(numerics::linspace(range.lo, range.hi, 49), 8);
    shares.resize(rule.nodes.size());
    equation.shape().profile(p, rule.nodes, {shares});
  }
  std::vector<double> h;
  for (const double at : pT) h.push_back(std::asinh(at / species.mass));
  const std::vector<double> density = in_transverse_equilibrium(component, h, rule.nodes, shares);
  for (std::size_t i = 0; i < pT.size(); ++i) {
    const double f_h =
        std::inner_product(rule.weights.begin(), rule.weights.end(), &density[i * shares.size()], 0.0);
    out.f_pT.push_back(pT[i] <= component.highest_pT() ? f_h / std::hypot(pT[i], species.mass) : 0);
  }
  return out;
}

std::vector<double> drift(const Setup& setup, const Species& species, const SourceTerm& source,
                          const Parameters& given, std::span<const double> y) {
  return marginal_drift(fixed_equation(setup, species, source, given), y);
}

bool is_decoupled(const Setup& setup, const Species& species, const SourceTerm& source,
                  const Parameters& given) {
  const RapidityEquation equation = fixed_equation(setup, species, source, given);
  const Parameters& p = equation.component().fixed();
  const std::vector<double> zeros =
      zeros_among(equation.features(p, confinement(equation.shape(), p, {}, 16)));
  std::vector<double> D(zeros.size());
  equation.diffusivity(p, zeros, D);
  return std::any_of(D.begin(), D.end(), [](double value) { return value < 1e-14; });
}

SourceSolution solve_source(const Setup& setup, const Species& species, Source source,
                            const Parameters& given, std::span<const double> times) {
  return solve_source(setup, species, source_term(setup, source), given, times);
}

ConvergencePoint measure_convergence(const Setup& setup, const Species& species, Source source,
                                     const Parameters& given) {
  return measure_convergence(setup, species, source_term(setup, source), given);
}

AsymptoticMarginals asymptotic_marginals(const Setup& setup, const Species& species, Source source,
                                         const Parameters& given, std::span<const double> y,
                                         std::span<const double> pT) {
  return asymptotic_marginals(setup, species, source_term(setup, source), given, y, pT);
}

std::vector<double> drift(const Setup& setup, const Species& species, Source source, const Parameters& given,
                          std::span<const double> y) {
  return drift(setup, species, source_term(setup, source), given, y);
}

}  // namespace rapidiff::physics
