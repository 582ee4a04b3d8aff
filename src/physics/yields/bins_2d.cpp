#include "physics/yields/bins_2d.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/block_product.hpp"
#include "physics/evolution/rapidity_equation.hpp"
#include "physics/frames.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

constexpr double faintest_share = 1e-6;
constexpr double bin_tolerance_factor = 100;

/// Where on the grid a point of a bin's laboratory ranges lies.
double bin_rapidity(const Bin& bin, double at, double pT, const Component& component) {
  const double y = (uses_eta(bin.observable) ? rapidity(at, pT, component.mass()) : at) - bin.y_shift;
  return component.has_even_yields() ? std::abs(y) : y;
}

/// Rough heights of the spectra that bins belong to.
class SpectrumPeaks {
 public:
  SpectrumPeaks(const solver::PlaneField& f, const Component& component)
      : f_(f), component_(component), mass_(component.mass()) {
    const numerics::Array by_y = marginal_y(f).values;
    in_y_ = *std::max_element(by_y.begin(), by_y.end()) / 2;
    // A slice that holds next to nothing is not worth resolving.
    least_in_pT_ = 1e-3 * peak(f) / std::max(mass_, 1.0);
  }

  [[nodiscard]] double operator()(const Bin& bin) {
    if (!is_per_pT(bin.observable)) return in_y_;
    if (bin.observable != scanned_.observable || bin.rapidity != scanned_.rapidity ||
        bin.y_shift != scanned_.y_shift || bin.orientation != scanned_.orientation) {
      in_pT_ = least_in_pT_;
      for (const Interval range : laboratory_ranges(bin))
        in_pT_ = std::max(scan(bin, range.centre()), in_pT_);
    }
    scanned_ = bin;
    return in_pT_;
  }

 private:
  [[nodiscard]] double scan(const Bin& bin, double at) const {
    double highest = 0;
    for (std::size_t i = 0; i < f_.x.size(); i += 4) {
      const double h = f_.x.nodes()[i];
      const double y = bin_rapidity(bin, at, mass_ * std::sinh(h), component_);
      const double dy_deta = uses_eta(bin.observable) ? std::tanh(h) : 1;  // its least value
      highest = std::max(highest, f_.y.value_at(y)(f_.row(i)) / 2 * dy_deta / (mass_ * std::cosh(h)));
    }
    return highest;
  }

  const solver::PlaneField& f_;
  const Component& component_;
  double mass_;
  double in_y_ = 0;
  double least_in_pT_ = 0;
  double in_pT_ = 0;
  Bin scanned_;
};

/// Adds points all over a bin, which may be off by `allowed`.
void add_spots(const Bin& bin, double allowed, const Component& component, const numerics::PanelGrid& h_grid,
               std::vector<solver::Shortfall::Spot>& spots) {
  const double mass = component.mass();
  const double lo = std::asinh(bin.pT.lo / mass);
  const double hi = std::asinh(std::min(bin.pT.hi, 1e100) / mass);
  const int steps = 1 + static_cast<int>(std::min(bin.rapidity.width(), 30.0) / 0.1);
  for (std::size_t panel = 0; panel < h_grid.panels(); ++panel) {
    const double left = std::max(h_grid.edges()[panel], lo);
    const double right = std::min(h_grid.edges()[panel + 1], hi);
    if (left > right) continue;
    const double h = (left + right) / 2;
    const double share = hi > lo ? (right - left) / (hi - lo) : 1;
    const double measure = is_per_pT(bin.observable) ? share / (mass * std::cosh(h)) : right - left;
    for (const Interval range : laboratory_ranges(bin)) {
      for (int k = 0; k < steps; ++k) {
        const double at = range.lo + range.width() * (k + 0.5) / steps;
        spots.push_back({h, bin_rapidity(bin, at, mass * std::sinh(h), component), measure / allowed});
      }
    }
  }
}

solver::Shortfall bin_shortfall(const Component& component, double tolerance, const solver::PlaneField& f,
                                const solver::PlaneField& error) {
  const Bins2d kernel(component, f);
  const std::vector<double> yields = kernel(f);
  const std::vector<double> errors = kernel(error);
  SpectrumPeaks peak_of(f, component);
  solver::Shortfall shortfall;
  for (std::size_t i = 0; i < yields.size(); ++i) {
    const Bin& bin = component.bins()[i];
    if (bin.factor == 0 || errors[i] == 0) continue;
    const double allowed = bin_tolerance_factor * tolerance *
                           std::max(std::abs(yields[i] / bin.factor), faintest_share * peak_of(bin));
    const double excess = std::abs(errors[i] / bin.factor) / allowed;
    shortfall.excess = std::isnan(excess) ? HUGE_VAL : std::max(shortfall.excess, excess);
    if (excess > 1) add_spots(bin, allowed, component, f.x, shortfall.spots);
  }
  return shortfall;
}

}  // namespace

Bins2d::Bins2d(const Component& component, const solver::PlaneField& like) : bins_(component.bins().size()) {
  const numerics::PanelGrid& h = like.x;
  const double mass = component.mass();
  // The grid has every feature of the spectrum, so the temperature need only put the first node inside it.
  const double first_pT = mass * std::sinh(h.edges()[1]);
  NodePlan plan{{std::min(0.2, 1e3 * first_pT * first_pT / mass)}};
  for (const double edge : h.edges()) plan.breaks.push_back(mass * std::sinh(edge));
  if (needs_steepness(component)) plan.steepness = steepness_of(component, like.y, marginal_y(like).values);
  const TransverseNodes nodes(component, plan);
  for (const double pT : nodes.rule().nodes) {
    numerics::PanelGrid::Stencil& row = rows_.emplace_back(h.value_at(std::asinh(pT / mass)));
    for (double& weight : row.weights) weight /= std::hypot(pT, mass);
  }
  kernel_.emplace(component, nodes, like.y);
}

std::vector<double> Bins2d::operator()(const solver::PlaneField& f) const {
  const std::size_t n = f.y.size();
  constexpr std::size_t order = numerics::PanelGrid::order;
  const auto fill = [&](std::size_t node, std::size_t first, std::size_t count, double* row) {
    numerics::multiply({1, order, count}, {rows_[node].weights.data(), order},
                       {&f.values[rows_[node].panel * order * n + first], n}, {row + first, n});
  };
  std::vector<double> yields(bins_);
  kernel_->apply(fill, marginal_y(f).values, std::array<std::size_t, 1>{0}, yields);
  return yields;
}

std::vector<double> yields_of(const Component& component, const solver::PlaneField& f) {
  return Bins2d(component, f)(f);
}

solver::PlaneGoal with_bins(solver::PlaneGoal goal, const Component& component) {
  goal.demand = [&component, tolerance = goal.tolerance](const solver::PlaneField& f,
                                                         const solver::PlaneField& error) {
    return bin_shortfall(component, tolerance, f, error);
  };
  return goal;
}

}  // namespace rapidiff::physics
