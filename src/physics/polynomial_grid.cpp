#include "physics/polynomial_grid.hpp"

#include <algorithm>
#include <cmath>

#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {
namespace {

using Potential = MarginalProblem::Potential;

/// Raises `density`, in panels per unit y at each sample of phi, to what this potential needs.
void demand_panels(const Potential& phi, int M, double reach, double y_limit, std::vector<double>& density) {
  const std::size_t n = phi.value.size();
  density.resize(std::max(density.size(), n));
  // P_M oscillates about as far as Phi = M, and a panel holds about one of its zeros.
  const auto support =
      std::lower_bound(phi.value.begin(), phi.value.end(), std::max(M, 10)) - phi.value.begin();
  double for_zeros = std::max(0.6 * M / (Potential::step * support), 1.25);
  // Near the end of f0, f is a small difference of large modes.
  if (reach > y_limit - 2) for_zeros *= 2;
  // Bins on the plateau of f_eq hardly feel its tails.
  const bool tails_matter =
      phi.value[static_cast<std::size_t>(std::min(reach / Potential::step, n - 1.0))] > 0.1;
  for (std::size_t i = 0; i < n; ++i) {
    const double curvature = std::abs(phi.slope[std::min(i + 1, n - 1)] - phi.slope[i]) / Potential::step;
    const double rate = phi.slope[i] + 3 * std::sqrt(curvature);  // e-folds of f_eq per unit y
    double needed = phi.value[i] < 10 + M ? for_zeros : 1;
    if (phi.value[i] < 10) needed = std::max(needed, rate / 14);
    if (tails_matter && phi.value[i] < 12 + M) needed = std::max(needed, rate / 9);
    if (i * Potential::step <= reach + 0.5 && phi.value[i] < 18) needed = std::max(needed, rate / 2.5);
    density[i] = std::max(density[i], needed);
  }
}

/// Adds edges up to `end`, with equal integrals of the density between them.
void equidistribute(std::span<const double> density, double end, std::vector<double>& edges) {
  const double start = edges.back();
  if (end < start + Potential::step) return;
  const std::vector<double> y =
      numerics::linspace(start, end, 2 + static_cast<int>((end - start) / Potential::step));
  std::vector<double> count{0};
  for (std::size_t i = 1; i < y.size(); ++i) {
    const auto sample = static_cast<std::size_t>(y[i] / Potential::step);
    count.push_back(count.back() + (y[i] - y[i - 1]) * (sample < density.size() ? density[sample] : 1.25));
  }
  const int panels = static_cast<int>(std::ceil(std::min(count.back(), 5000.0)));
  for (int k = 1; k < panels; ++k) {
    const double wanted = count.back() * k / panels;
    const std::size_t i = std::lower_bound(count.begin(), count.end(), wanted) - count.begin();
    edges.push_back(std::lerp(y[i - 1], y[i], (wanted - count[i - 1]) / (count[i] - count[i - 1])));
  }
  edges.push_back(end);
}

}  // namespace

std::vector<double> polynomial_edges(const MarginalProblem& problem, std::span<const Parameters> probes,
                                     double reach) {
  const int M = problem.spec().setup.solver.M;
  std::vector<double> density;
  // Beyond this depth f_eq P_M^2 has died out, even for a Gaussian or an exponential tail.
  for (const Parameters& p : probes)
    demand_panels(problem.potential(p, 30 + 3.5 * M), M, reach, problem.y_limit(), density);
  std::vector<double> edges{0};
  equidistribute(density, problem.y_limit(), edges);
  equidistribute(density, Potential::step * (density.size() - 1), edges);
  return edges;
}

}  // namespace rapidiff::physics
