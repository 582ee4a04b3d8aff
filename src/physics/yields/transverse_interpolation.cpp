#include "physics/yields/transverse_interpolation.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "numerics/block_product.hpp"
#include "physics/kernels/interpolant.hpp"

namespace rapidiff::physics {

TransverseInterpolation::TransverseInterpolation(std::span<const double> nodes, std::size_t columns,
                                                 const Function& function, double tolerance)
    : columns_(columns), stencils_(nodes.size()) {
  if (nodes.empty()) return;
  // A thermal spectrum has singularities at h = +-i pi / 2, so cells may widen with their distance from 0.
  const double end = std::ranges::max(nodes) * (1 + 1e-12);
  for (double lo = 0, hi = 1.5; lo <= end; lo = hi, hi *= 2.5)
    cover(lo, end < hi ? std::nextafter(end, hi) : hi, nodes, function, tolerance);
}

void TransverseInterpolation::cover(double lo, double hi, std::span<const double> nodes,
                                    const Function& function, double tolerance) {
  std::vector<std::size_t> inside;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i] >= lo && nodes[i] < hi) inside.push_back(i);
  }
  if (inside.size() <= order || hi - lo < 1e-3) {
    for (const std::size_t i : inside) {
      stencils_[i].first = samples_.size();
      samples_.push_back(nodes[i]);
    }
    return;
  }

  std::array<double, order> h{};
  for (std::size_t q = 0; q < order; ++q) h[q] = std::lerp(lo, hi, (1 + Interpolant<order>::node(q)) / 2);
  std::vector<double> rows(order * columns_);
  function(h, rows);
  if (!is_accurate(rows, tolerance)) {
    cover(lo, (lo + hi) / 2, nodes, function, tolerance);
    return cover((lo + hi) / 2, hi, nodes, function, tolerance);
  }

  // The barycentric formula (Berrut and Trefethen, SIAM Rev. 46 (2004) 501).
  std::array<double, order> factors{};
  for (std::size_t q = 0; q < order; ++q)
    factors[q] = (q % 2 == 0 ? 1 : -1) * std::sin(std::numbers::pi * (q + 0.5) / order);
  for (const std::size_t i : inside) {
    Stencil& stencil = stencils_[i] = {samples_.size(), order};
    double sum = 0;
    for (std::size_t q = 0; q < order; ++q)
      sum += stencil.weights[q] = factors[q] / (nodes[i] == h[q] ? 1e-100 : nodes[i] - h[q]);
    for (double& weight : stencil.weights) weight /= sum;
  }
  cells_.push_back(samples_.size());
  samples_.insert(samples_.end(), h.begin(), h.end());
}

// A NaN passes, since halving would not cure it.
bool TransverseInterpolation::is_accurate(std::span<const double> cell_rows, double tolerance) const {
  constexpr double faint = -40;
  for (std::size_t j = 0; j < columns_; ++j) {
    Interpolant<order>::Values column{};
    for (std::size_t q = 0; q < order; ++q) column[q] = cell_rows[q * columns_ + j];
    const double below_faint = std::max(faint - std::ranges::max(column), 0.0);
    const double allowed = std::min(tolerance * std::exp(below_faint), 1 + below_faint / 100);
    if (Interpolant<order>(column).error() > allowed) return false;
  }
  return true;
}

bool TransverseInterpolation::resolves(std::span<const double> rows, double tolerance) const {
  return std::ranges::all_of(
      cells_, [&](std::size_t first) { return is_accurate(rows.subspan(first * columns_), tolerance); });
}

void TransverseInterpolation::at_node(std::size_t node, std::span<const double> rows, std::size_t first,
                                      std::span<double> out) const {
  const Stencil& stencil = stencils_[node];
  numerics::multiply({1, stencil.count, out.size()}, {stencil.weights.data(), order},
                     {&rows[stencil.first * columns_ + first], columns_}, {out.data(), out.size()});
}

}  // namespace rapidiff::physics
