#include "physics/kernels/flow_windows.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "numerics/lanes.hpp"
#include "physics/kernels/interpolant.hpp"
#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {
namespace {

constexpr std::size_t shared_order = 16;
using SharedPanel = Interpolant<shared_order>;

}  // namespace

FlowWindows::FlowWindows(const Shape& shape, double y_s, std::span<const double> y, const LogRatio& log_R)
    : shape_(shape), per_width_(y_s > 0 ? 1 / (2 * y_s) : 1), y_(y), piece_of_(y.size()) {
  plan_levels();
  const std::size_t inside = std::ranges::count_if(y, [y_s](double at) { return std::abs(at) < y_s; });
  const std::size_t usual_nodes = 8 * shared_order + 30 * (y.size() - inside);
  u_.reserve(usual_nodes);
  weights_.reserve(usual_nodes);
  pieces_.reserve(1 + y.size() - inside);
  if (inside > 0) add_shared_nodes(2 * y_s);
  close_piece(0, 1);

  ends_.resize(2 * inside);
  std::vector<double> edges;
  for (std::size_t j = 0, k = 0; j < y.size(); ++j) {
    if (std::abs(y[j]) < y_s) {
      ends_[k] = y_s + std::abs(y[j]);
      ends_[inside + k++] = y_s - std::abs(y[j]);
    } else {
      piece_of_[j] = pieces_.size();
      add_own_piece(std::abs(y[j]) - y_s, 2 * y_s, edges);
    }
  }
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
  shared_edges_.reserve(16);
  plan_panels(0, 1, length, shared_edges_);
  for (std::size_t k = 0; k + 1 < shared_edges_.size(); ++k) {
    const double half = (shared_edges_[k + 1] - shared_edges_[k]) / 2;
    for (std::size_t q = 0; q < shared_order; ++q)
      u_.push_back(shared_edges_[k] + half * (1 + SharedPanel::node(q)));
  }
  weights_.assign(u_.size(), 1);
}

void FlowWindows::add_own_piece(double start, double length, std::vector<double>& edges) {
  static const numerics::Rule& unit = numerics::gauss_legendre(10);
  const double cosh_start = std::cosh(start);
  // Where g falls within a few roundings of u, it is a plain exponential.
  const double fall = steepness_at(cosh_start) * std::sqrt(cosh_start * cosh_start - 1);
  if (length == 0 || fall > 1e7) {
    u_.push_back(start);
    weights_.push_back(length == 0 ? 1 : -std::expm1(-fall * length) / fall);
    return close_piece(start, cosh_start);
  }
  plan_panels(start, cosh_start, length, edges);
  for (std::size_t k = 0; k + 1 < edges.size(); ++k) {
    const double half = (edges[k + 1] - edges[k]) / 2;
    for (std::size_t q = 0; q < unit.nodes.size(); ++q) {
      u_.push_back(edges[k] + half * (1 + unit.nodes[q]));
      weights_.push_back(half * unit.weights[q]);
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
  std::vector<double> factors(n);
  for (const Piece& piece : pieces_) {
    // A lone node stands at the start of its piece.
    if (piece.end == piece.first + 1) continue;
    const double steepness = steepness_at(piece.cosh_start);
    for (std::size_t i = piece.first; i < piece.end; ++i)
      factors[i] = steepness * (cosh_u_[i] - piece.cosh_start);
  }
  shape_.g.apply(factors);
  for (std::size_t i = 0; i < n; ++i) weights_[i] *= factors[i];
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

/// From 0 to each of ends_.
std::vector<double> FlowWindows::integrals_from_zero(std::span<const double> values) const {
  if (ends_.empty()) return {};
  const std::vector<double>& edges = shared_edges_;
  std::vector<std::array<double, shared_order + 1>> powers(edges.size() - 1);
  double total = 0;
  for (std::size_t k = 0; k < powers.size(); ++k) {
    SharedPanel::Values integrand;
    for (std::size_t q = 0, i = k * shared_order; q < shared_order; ++q, ++i)
      integrand[q] = weights_[i] * values[i];
    powers[k] = SharedPanel(integrand).integral((edges[k + 1] - edges[k]) / 2);
    powers[k][0] += total;
    total = std::accumulate(powers[k].rbegin(), powers[k].rend(), 0.0);
  }

  std::vector<double> integrals(ends_.size(), total);
  for (std::size_t first = 0, end = 1; first < ends_.size(); first = end++) {
    if (ends_[first] >= edges.back()) continue;
    const std::size_t k = std::ranges::upper_bound(edges, ends_[first]) - edges.begin() - 1;
    while (end < ends_.size() && ends_[end] >= edges[k] && ends_[end] < edges[k + 1]) ++end;
    horner_each(powers[k], (edges[k] + edges[k + 1]) / 2, 2 / (edges[k + 1] - edges[k]),
                std::span(ends_).subspan(first, end - first), std::span(integrals).subspan(first));
  }
  return integrals;
}

std::vector<double> FlowWindows::means(std::span<const double> values, double parity) const {
  const std::vector<double> from_zero = integrals_from_zero(values);
  std::vector<double> result(y_.size());
  for (std::size_t j = 0, k = 0; j < y_.size(); ++j) {
    double sum = 0;
    if (piece_of_[j] == 0) {
      sum = from_zero[k] + parity * from_zero[ends_.size() / 2 + k];
      ++k;
    } else {
      const Piece& piece = pieces_[piece_of_[j]];
      for (std::size_t i = piece.first; i < piece.end; ++i) sum += weights_[i] * values[i];
    }
    result[j] = (std::signbit(y_[j]) ? parity : 1) * per_width_ * sum;
  }
  return result;
}

std::vector<double> FlowWindows::even_means(std::span<const double> values) const { return means(values, 1); }

std::vector<double> FlowWindows::odd_means(std::span<const double> values) const { return means(values, -1); }

}  // namespace rapidiff::physics
