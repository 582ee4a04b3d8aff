#include "rapidiff/inference/covariance.hpp"

#include <algorithm>
#include <cmath>

#include "inference/dense.hpp"
#include "inference/linearisation.hpp"

namespace rapidiff::inference {
namespace {

/// H / 2 = J^T J + sum_i r_i r_i''. Only the second, smaller term comes from differences of the Jacobian.
std::vector<double> half_hessian(Problem& problem, std::span<const double> x, const Linearisation& centre) {
  const Bounds& bounds = problem.bounds();
  const std::size_t n = x.size();
  std::vector<double> hessian = centre.normal;
  std::vector<double> moved(x.begin(), x.end());
  std::vector<double> slopes(n);
  Linearisation beside(problem);
  for (std::size_t k = 0; k < n; ++k) {
    const double step = std::min(0.02 / std::sqrt(centre.normal[k * n + k]), 1e-3 * extent(bounds, x, k));
    const double low = std::max(x[k] - step, bounds.lower[k]);
    const double high = std::min(x[k] + step, bounds.upper[k]);
    if (!(low < high)) continue;
    for (const double side : {low, high}) {
      moved[k] = side;
      beside.evaluate(problem, moved);
      beside.transposed_times(centre.residuals, slopes);
      const double weight = (side == low ? -0.5 : 0.5) / (high - low);
      for (std::size_t j = 0; j < n; ++j) {
        const double term = weight * slopes[j];
        hessian[k * n + j] += term;
        hessian[j * n + k] += term;
      }
    }
    moved[k] = x[k];
  }
  return hessian;
}

Determination judge_alone(const Bounds& bounds, std::span<const double> x, std::size_t k, double normal,
                          double curvature) {
  if (bounds.lower[k] == bounds.upper[k]) return Determination::at_bound;
  // Both terms count: where the data see only x^2, the Jacobian vanishes at x = 0 but the curvature does not.
  const double change_over_range = (normal + std::abs(curvature)) * std::pow(extent(bounds, x, k), 2);
  if (change_over_range < 1e-8) return Determination::no_effect;
  if (x[k] <= bounds.lower[k] || x[k] >= bounds.upper[k]) return Determination::at_bound;
  return curvature > 0 && std::isfinite(curvature) ? Determination::determined : Determination::singular;
}

/// The rows and columns `kept` of an n x n matrix, each divided by its `scale`.
std::vector<double> scaled_block(std::span<const double> matrix, std::size_t n,
                                 std::span<const std::size_t> kept, std::span<const double> scale) {
  std::vector<double> block;
  for (std::size_t a = 0; a < kept.size(); ++a) {
    for (std::size_t b = 0; b < kept.size(); ++b) {
      block.push_back(matrix[kept[a] * n + kept[b]] / (scale[a] * scale[b]));
    }
  }
  return block;
}

/// Along a flat but curved valley, the gradient left by the minimiser fakes a small curvature. It is told
/// from a true one by the residuals, which do not change in that direction.
bool is_flat(double curvature, std::span<const double> direction, std::span<const double> normal) {
  const std::size_t m = direction.size();
  double from_residuals = 0;
  for (std::size_t a = 0; a < m; ++a)
    from_residuals += direction[a] * dot(normal.subspan(a * m, m), direction);
  return !(curvature > 1e-11) || (curvature < 1e-3 && from_residuals < 1e-3 * curvature);
}

/// Inverts the Hessian on the directions that are not flat, and marks the parameters that the others move.
void invert_determined(std::span<const double> hessian, std::span<const double> normal, Covariance& result) {
  const std::size_t n = result.size();
  std::vector<std::size_t> kept;
  std::vector<double> scale;
  for (std::size_t k = 0; k < n; ++k) {
    if (result.state[k] != Determination::determined) continue;
    kept.push_back(k);
    scale.push_back(std::sqrt(hessian[k * n + k]));
  }
  const std::size_t m = kept.size();
  const EigenSystem modes = symmetric_eigensystem(scaled_block(hessian, n, kept, scale), m);
  const std::vector<double> scaled_normal = scaled_block(normal, n, kept, scale);
  for (std::size_t mode = 0; mode < m; ++mode) {
    const auto v = std::span(modes.vectors).subspan(mode * m, m);
    const bool flat = is_flat(modes.values[mode], v, scaled_normal);
    for (std::size_t a = 0; a < m; ++a) {
      if (flat && !(std::abs(v[a]) < 0.01)) result.state[kept[a]] = Determination::singular;
      for (std::size_t b = 0; b < m && !flat; ++b) {
        result.matrix[kept[a] * n + kept[b]] += v[a] * v[b] / (modes.values[mode] * (scale[a] * scale[b]));
      }
    }
  }
}

}  // namespace

Covariance hessian_covariance(Problem& problem, std::span<const double> x) {
  const std::size_t n = x.size();
  Covariance result{std::vector<double>(n * n), std::vector<Determination>(n, Determination::singular)};
  problem.adapt(x);
  Linearisation centre(problem);
  centre.evaluate(problem, x);
  if (std::isinf(centre.chi2) || !centre.form_normal_equations()) return result;

  const std::vector<double> hessian = half_hessian(problem, x, centre);
  for (std::size_t k = 0; k < n; ++k) {
    result.state[k] = judge_alone(problem.bounds(), x, k, centre.normal[k * n + k], hessian[k * n + k]);
  }
  invert_determined(hessian, centre.normal, result);
  for (std::size_t k = 0; k < n; ++k) {
    if (result.state[k] == Determination::determined) continue;
    for (std::size_t j = 0; j < n; ++j) result.matrix[k * n + j] = result.matrix[j * n + k] = 0;
  }
  return result;
}

}  // namespace rapidiff::inference
