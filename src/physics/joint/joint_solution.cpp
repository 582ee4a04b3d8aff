#include "physics/joint/joint_solution.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "physics/joint/joint_problem.hpp"

namespace rapidiff::physics {
namespace {

/// The distribution at one time, by the spec's method.
struct JointState {
  solver::PlaneField f;  ///< of |y|, if its grid starts at 0
  ConvergencePoint point;
  bool tolerance_met = true;

  [[nodiscard]] bool is_folded() const { return f.y.edges().front() == 0; }

  [[nodiscard]] std::vector<double> joint(std::span<const double> h, std::vector<double> y) const {
    for (double& at : y) at = is_folded() ? std::abs(at) : at;
    std::vector<double> values = sample(f, h, y);
    for (double& value : values) value *= is_folded() ? 0.5 : 1;
    return values;
  }

  [[nodiscard]] std::vector<double> in_y(std::vector<double> y) const {
    const numerics::GridFunction marginal = marginal_y(f);
    for (double& at : y) at = is_folded() ? marginal(std::abs(at)) / 2 : marginal(at);
    return y;
  }
};

JointState solve_joint(const MarginalProblem& marginal, const Parameters& p, double time) {
  using Extent = JointProblem::Extent;
  const JointProblem problem(marginal, marginal.is_even() ? Extent::folded : Extent::whole);
  const SolverSettings& settings = marginal.spec().setup.solver;
  if (settings.method == Method::elements) {
    solver::PlaneSolution solution = problem.converge(p, {problem.tolerance(), spike_radius}, time);
    if (const auto capped = problem.cap_error(p, solution, time))
      solution.error += peak(*capped, spike_radius) / peak(solution.f);
    const bool met = solution.error <= problem.tolerance();
    return {std::move(solution.f), {{}, {}, solution.error, solution.unknowns}, met};
  }
  solver::PlaneExpansion expansion = expand(problem.generator(p), problem.polynomial_start(p, {&p, 1}), time,
                                            settings.M, solver::Mirror::generator);
  const double error = expansion_error(expansion.f, problem.converge(p, {1e-6, spike_radius}, time));
  for (double& c : expansion.coefficients) c = finite_or_largest(c);
  const auto unknowns = static_cast<int>(expansion.eigenvalues.size());
  return {std::move(expansion.f), {expansion.eigenvalues, expansion.coefficients, error, unknowns}};
}

}  // namespace

void describe_joint_evolution(const MarginalProblem& marginal, const Parameters& p,
                              std::span<const double> times, SourceSolution& out) {
  const JointState end = solve_joint(marginal, p, 1);
  out.f_final = end.in_y(out.y);
  out.f_joint_final = end.joint(out.h, out.y);
  out.f_h_final = out.h;
  std::transform(out.h.begin(), out.h.end(), out.f_h_final.begin(), marginal_x(end.f));
  out.eigenvalues = end.point.eigenvalues;
  out.coefficients = end.point.coefficients;
  out.error = end.point.error;
  out.unknowns = end.point.unknowns;
  out.tolerance_met = end.tolerance_met;
  out.minimum = *std::min_element(end.f.values.begin(), end.f.values.end()) / peak(end.f);
  const numerics::GridFunction by_y = marginal_y(end.f);
  for (std::size_t j = 0; !marginal.is_even() && j < by_y.grid.size(); ++j)
    out.mean_y += by_y.grid.weights()[j] * by_y.grid.nodes()[j] * by_y.values[j];

  for (const double time : times) {
    // No mesh would hold the kinks of f0 as well as f0 itself does.
    if (time == 0) {
      out.snapshots.push_back(out.f_initial);
      out.joint_snapshots.push_back(out.f_joint_initial);
      out.snapshot_errors.push_back(0);
      continue;
    }
    const JointState then = time == 1 ? end : solve_joint(marginal, p, time);
    out.snapshots.push_back(then.in_y(out.y));
    out.joint_snapshots.push_back(then.joint(out.h, out.y));
    out.snapshot_errors.push_back(then.point.error);
  }
}

ConvergencePoint measure_joint_convergence(const MarginalProblem& marginal, const Parameters& p) {
  return solve_joint(marginal, p, 1).point;
}

}  // namespace rapidiff::physics
