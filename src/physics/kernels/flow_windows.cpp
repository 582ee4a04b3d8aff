#include "physics/kernels/flow_windows.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "numerics/block_product.hpp"
#include "numerics/lanes.hpp"
#include "physics/kernels/interpolant.hpp"
#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {
namespace {

constexpr std::size_t shared_order = 16;
using SharedPanel = Interpolant<shared_order>;

constexpr std::size_t powers_stride = numerics::padded(shared_order + 1);

/// Two matrices take a row of values on a panel to their Chebyshev series, and that to the powers of its
/// integral from the panel's start. Their product would lose five digits.
struct PanelIntegral {
  numerics::Array to_series = numerics::Array(shared_order * shared_order);
  numerics::Array to_powers = numerics::Array(shared_order * powers_stride);

  PanelIntegral() {
    for (std::size_t k = 0; k < shared_order; ++k) {
      const auto& [at_nodes, powers] = SharedPanel::chebyshev()[k];
      for (std::size_t i = 0; i < shared_order; ++i) {
        to_series[i * shared_order + k] = (k == 0 ? 1.0 : 2.0) / shared_order * at_nodes[i];
        to_powers[k * powers_stride + i + 1] = powers[i] / (i + 1);
        to_powers[k * powers_stride] += (i % 2 == 0 ? 1 : -1) * powers[i] / (i + 1);
      }
    }
  }
};

}  // namespace

FlowWindows::FlowWindows(double y_s, std::span<const double> y)
    : y_s_(y_s), y_(y.begin(), y.end()), piece_of_(y.size()) {
  for (std::size_t j = 0; j < y.size(); ++j) (std::abs(y[j]) < y_s ? inside_ : outside_).push_back(j);
  for (const double side : {1, -1}) {
    for (const std::size_t j : inside_) ends_.push_back(y_s + side * std::abs(y[j]));
  }
  for (std::size_t k = 0; k < outside_.size(); ++k) piece_of_[outside_[k]] = k + 1;
}

void FlowWindows::plan(const Shape& shape, const LogRatio& log_R) {
  shape_ = shape;
  plan_levels();
  u_.clear();
  weights_.clear();
  pieces_.clear();
  if (!inside_.empty()) add_shared_nodes(2 * y_s_);
  close_piece(0, 1);
  for (const std::size_t j : outside_) add_own_piece(std::abs(y_[j]) - y_s_, 2 * y_s_);
  weigh_nodes();
  if (log_R) weigh_by_ratio(log_R);
}

/// -d ln g / d cosh u.
double FlowWindows::steepness_at(double cosh_u) const {
  return shape_.a * shape_.g.rate(shape_.a * cosh_u - shape_.kappa);
}

void FlowWindows::plan_levels() {
  // A factor cosh u slows the fall of a power law by one power.
  const ThermalFactor& g = shape_.g;
  const double slowing = 1 / (1 - g.inverse_nu);
  levels_ = {g.fallen(3 * slowing), g.fallen(11 * slowing), g.fallen(31 * slowing)};
  // The energy at the surface goes as cosh u - beta_s. So R has poles at u = +-i acos(beta_s), and g R can
  // fall faster than g, which needs panels before these in about the same ratio.
  const double beta = shape_.beta_s < 1 ? shape_.beta_s : 0;  // R is NaN otherwise
  pole_distance_ = std::acos(beta) / (std::numbers::pi / 2);
  const double speed_up = 1 / (1 - beta);
  const double first = levels_[0];
  for (int k = 0; std::pow(3.5, k) < speed_up; ++k)
    levels_.insert(levels_.begin() + k, first * std::pow(3.5, k) / speed_up);
}

// A new panel is born with zero width, so the sums are continuous in the parameters.
void FlowWindows::plan_panels(double start, double cosh_start, double length,
                              std::vector<double>& edges) const {
  const double steepness = steepness_at(cosh_start);
  edges.assign(1, start);
  for (const double level : levels_) {
    const double end = std::min({std::acosh(cosh_start + level / steepness), start + length, farthest_u});
    while (edges.back() < end) {
      const double width = shape_.widest_panel * std::min(1.0, pole_distance_ + edges.back());
      edges.push_back(std::min(edges.back() + width, end));
    }
    if (end == start + length) break;
  }
}

void FlowWindows::add_shared_nodes(double length) {
  plan_panels(0, 1, length, shared_edges_);
  const SharedPanel::Values& unit = SharedPanel::chebyshev()[1].at_nodes;
  u_.resize((shared_edges_.size() - 1) * shared_order);
  weights_.resize(u_.size());
  for (std::size_t k = 0; k + 1 < shared_edges_.size(); ++k) {
    const double lo = shared_edges_[k];
    const double half = (shared_edges_[k + 1] - lo) / 2;
    for (std::size_t q = 0; q < shared_order; ++q) u_[k * shared_order + q] = lo + half * (1 + unit[q]);
    std::fill_n(&weights_[k * shared_order], shared_order, half);
  }
}

void FlowWindows::add_own_piece(double start, double length) {
  static const numerics::Rule& unit = numerics::gauss_legendre(10);
  const double cosh_start = std::cosh(start);
  // Where g falls within a few roundings of u, it is a plain exponential.
  const double fall = steepness_at(cosh_start) * std::sqrt(cosh_start * cosh_start - 1);
  const double rounded_length = (start + length) - start;
  if (rounded_length == 0 || fall > 1e7) {
    u_.push_back(start);
    weights_.push_back(length == 0 ? 1 : fall > 1e7 ? -std::expm1(-fall * length) / fall : length);
    return close_piece(start, cosh_start);
  }
  plan_panels(start, cosh_start, length, edges_);
  std::size_t i = u_.size();
  u_.resize(i + (edges_.size() - 1) * unit.nodes.size());
  weights_.resize(u_.size());
  for (std::size_t k = 0; k + 1 < edges_.size(); ++k) {
    const double half = (edges_[k + 1] - edges_[k]) / 2;
    for (std::size_t q = 0; q < unit.nodes.size(); ++q, ++i) {
      u_[i] = edges_[k] + half * (1 + unit.nodes[q]);
      weights_[i] = half * unit.weights[q] * (length / rounded_length);
    }
  }
  close_piece(start, cosh_start);
}

void FlowWindows::close_piece(double start, double cosh_start) {
  pieces_.push_back({pieces_.empty() ? 0 : pieces_.back().end, u_.size(), start, cosh_start,
                     shape_.g.log(shape_.a * cosh_start - shape_.kappa)});
}

void FlowWindows::weigh_nodes() {
  const std::size_t n = u_.size();
  cosh_u_ = u_;
  numerics::exp_each(cosh_u_);
  sinh_u_.resize(n);
  numerics::for_each_node(n, [cosh_u = cosh_u_.data(), sinh_u = sinh_u_.data()](std::size_t i) {
    const double inverse = 1 / cosh_u[i];
    sinh_u[i] = (cosh_u[i] - inverse) / 2;
    cosh_u[i] = (cosh_u[i] + inverse) / 2;
  });
  factors_.assign(n, 0);
  for (const Piece& piece : pieces_) {
    // A lone node stands at the start of its piece.
    if (piece.end == piece.first + 1) continue;
    const double cosh_start = piece.cosh_start;
    const double steepness = steepness_at(cosh_start);
    for (std::size_t i = piece.first; i < piece.end; ++i) factors_[i] = steepness * (cosh_u_[i] - cosh_start);
  }
  shape_.g.apply(factors_);
  for (std::size_t i = 0; i < n; ++i) weights_[i] *= factors_[i];
}

void FlowWindows::weigh_by_ratio(const LogRatio& log_R) {
  std::vector<double> u = u_;
  for (const Piece& piece : pieces_) u.push_back(piece.start);
  std::vector<double> factors = log_R(u);
  for (std::size_t k = 0; k < pieces_.size(); ++k) {
    Piece& piece = pieces_[k];
    piece.log_ratio = factors[u_.size() + k];
    for (std::size_t i = piece.first; i < piece.end; ++i) factors[i] -= piece.log_ratio;
  }
  numerics::exp_each(std::span(factors).first(u_.size()));
  for (std::size_t i = 0; i < weights_.size(); ++i) weights_[i] *= factors[i];
}

/// Writes the integrals from 0 to each of ends_ to from_zero_.
void FlowWindows::integrate_from_zero(std::span<const double> values) {
  static const PanelIntegral integral;
  constexpr std::size_t n = shared_order;
  const std::vector<double>& edges = shared_edges_;
  const std::size_t panels = edges.size() - 1;
  factors_.resize(panels * n);
  series_.resize(panels * n);
  powers_.resize(panels * powers_stride);
  for (std::size_t i = 0; i < factors_.size(); ++i) factors_[i] = weights_[i] * values[i];
  numerics::multiply({panels, n, n}, {factors_.data(), n}, {integral.to_series.data(), n},
                     {series_.data(), n});
  numerics::multiply({panels, n, n + 1}, {series_.data(), n}, {integral.to_powers.data(), powers_stride},
                     {powers_.data(), powers_stride});
  const auto powers = [this](std::size_t k) { return std::span(powers_).subspan(k * powers_stride, n + 1); };
  double total = 0;
  for (std::size_t k = 0; k < panels; ++k) {
    const double whole = std::accumulate(powers(k).rbegin(), powers(k).rend(), 0.0);
    powers(k)[0] += total;
    total += whole;
  }

  from_zero_.assign(ends_.size(), total);
  const auto beyond = [last = edges.back()](double end) { return end >= last; };
  for (auto first = ends_.begin(); (first = std::find_if_not(first, ends_.end(), beyond)) != ends_.end();) {
    const std::size_t k = std::ranges::upper_bound(edges, *first) - edges.begin() - 1;
    const double lo = edges[k];
    const double hi = edges[k + 1];
    const auto end = std::find_if(first, ends_.end(), [=](double at) { return at < lo || at >= hi; });
    horner_each(powers(k), (lo + hi) / 2, 2 / (hi - lo), {first, end},
                std::span(from_zero_).subspan(first - ends_.begin()));
    first = end;
  }
}

std::vector<double> FlowWindows::means(std::span<const double> values, double parity) {
  const double per_width = y_s_ > 0 ? 1 / (2 * y_s_) : 1;
  std::vector<double> result(y_.size());
  if (!inside_.empty()) integrate_from_zero(values);
  for (std::size_t k = 0, n = inside_.size(); k < n; ++k)
    result[inside_[k]] = per_width * (from_zero_[k] + parity * from_zero_[n + k]);
  for (const std::size_t j : outside_) {
    const Piece& piece = pieces_[piece_of_[j]];
    result[j] = per_width * std::inner_product(weights_.begin() + piece.first, weights_.begin() + piece.end,
                                               values.begin() + piece.first, 0.0);
  }
  return result;
}

std::vector<double> FlowWindows::even_means(std::span<const double> values) { return means(values, 1); }

std::vector<double> FlowWindows::odd_means(std::span<const double> values) {
  std::vector<double> result = means(values, -1);
  for (std::size_t j = 0; j < y_.size(); ++j) result[j] *= std::copysign(1.0, y_[j]);
  return result;
}

}  // namespace rapidiff::physics
