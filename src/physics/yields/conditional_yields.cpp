#include <algorithm>
#include <cmath>

#include "numerics/lanes_exp.hpp"
#include "physics/frames.hpp"
#include "physics/yields/density_kernel.hpp"
#include "physics/yields/transverse_interpolation.hpp"
#include "physics/yields/yields_1d.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

/// The panels of f_Y out to `reach`, cut finer where f_eq(h | y) changes: outside `uniform`.
numerics::PanelGrid conditional_grid(const numerics::PanelGrid& marginal, double reach, Interval uniform,
                                     double fineness) {
  const std::vector<double>& coarse = marginal.edges();
  std::vector<double> edges;
  for (std::size_t i = 0; i + 1 < coarse.size(); ++i) {
    if (coarse[i] > reach || coarse[i + 1] < -reach) continue;
    const double width = coarse[i] < uniform.lo || coarse[i + 1] > uniform.hi ? 0.2 : 0.6;
    const std::vector<double> finer =
        numerics::limit_width(std::span(coarse).subspan(i, 2), width / fineness);
    edges.insert(edges.end(), finer.begin() + (edges.empty() ? 0 : 1), finer.end());
  }
  return numerics::PanelGrid(edges);
}

/// Takes f_Y on one grid to yields, for the f_eq(h | y) of any parameters near a point.
class ConditionalBins {
 public:
  ConditionalBins(const Component& component, const Parameters& p, const numerics::PanelGrid& marginal,
                  NodePlan plan)
      : component_(&component), validity_(component.state().varied(), p), marginal_nodes_(marginal.size()) {
    const AsymptoticState& state = component.state();
    const double mass = component.mass();
    double reach = 0;
    for (const Bin& bin : component.bins()) reach = std::max(reach, farthest_rapidity(bin));
    Interval bulk{-HUGE_VAL, HUGE_VAL};
    double coldest = HUGE_VAL;
    for (const Parameters& probe : validity_.probes()) {
      const Interval there = state.shape().bulk(probe);
      bulk = {std::max(bulk.lo, there.lo), std::min(bulk.hi, there.hi)};
      coldest = std::min(coldest, state.temperature(probe));
    }
    grid_ = conditional_grid(marginal, reach, {bulk.lo + 3, bulk.hi - 3}, plan.fineness);
    for (const double y : grid_.nodes()) stencils_.push_back(marginal.value_at(y));

    // At a distance u beyond the bulk, the spectrum is that of a temperature T / cosh u.
    const double farthest = std::min(reach, rapidity_limit(component.sqrt_s(), mass));
    plan.scales = {coldest / std::cosh(std::max({farthest - bulk.hi, farthest + bulk.lo, 0.0}))};
    for (double pT = component.highest_pT(); pT > 0.1 * std::sqrt(mass * plan.scales.temperature); pT /= 3)
      plan.breaks.insert(plan.breaks.begin(), pT);
    const TransverseNodes nodes(component, plan);
    std::vector<double> h;
    for (const double pT : nodes.rule().nodes) {
      h.push_back(std::asinh(pT / mass));
      log_phase_space_.push_back(std::log(std::tanh(h.back()) / mass));
    }
    kernel_ = std::make_shared<DensityKernel>(component, nodes, grid_);
    const auto logarithms = [&](auto at, auto rows) { state.log_conditional(p, at, grid_.nodes(), rows); };
    tolerance_ = 2e-8 / std::pow(plan.fineness, 8);
    in_h_ = std::make_shared<TransverseInterpolation>(h, grid_.size(), logarithms, tolerance_);
  }

  [[nodiscard]] bool is_valid(const Parameters& p) const {
    return validity_.contains(p) && in_h_->resolves(samples(p, {}), 10 * tolerance_);
  }
  [[nodiscard]] static Freedoms moving() { return {}; }

  void add(const Parameters& p, std::span<const double> f, std::span<const std::size_t> f_rows,
           std::span<double> out) const {
    const std::size_t n = grid_.size();
    const Freedoms of_state =
        out.size() > component_->bins().size() ? component_->state().varied() : Freedoms{};
    const numerics::Array logarithms = samples(p, of_state);

    // The densities are f and its derivatives times the spectrum, and then f times the spectrum's
    // derivatives.
    std::vector<std::size_t> targets{0};
    targets.insert(targets.end(), f_rows.begin(), f_rows.end());
    const std::size_t of_f = targets.size();
    for (const std::size_t row : derivative_rows(*component_, of_state)) targets.push_back(row);
    numerics::Array marginals(targets.size() * n);
    for (std::size_t k = 0; k < of_f; ++k) {
      for (std::size_t j = 0; j < n; ++j) marginals[k * n + j] = stencils_[j](f.subspan(k * marginal_nodes_));
    }
    const auto fill = [&](std::size_t node, std::size_t first, std::size_t count, double* rows) {
      for (std::size_t k = 0; k <= of_state.size(); ++k) {
        in_h_->at_node(node, std::span(logarithms).subspan(k * in_h_->samples().size() * n), first,
                       {rows + (of_f - 1 + k) * n + first, count});
      }
      numerics::vectorised(
          [=, f = marginals.data(), all = targets.size(), factor = log_phase_space_[node]]<int W>() {
            using numerics::load;
            for (std::size_t j = first; j < first + count; j += W) {
              const auto spectrum = numerics::exp_of_lanes<W>(load<W>(rows + (of_f - 1) * n + j) + factor);
              for (std::size_t k = 0; k < all; ++k) {
                const std::size_t i = k * n + j;
                numerics::store<W>(
                    rows + i, spectrum * (k < of_f ? load<W>(f + i) : load<W>(f + j) * load<W>(rows + i)));
              }
            }
          });
    };
    kernel_->apply(fill, marginals, targets, out);
  }

 private:
  /// AsymptoticState::log_conditional() at the samples in h, and then its derivative by each of `by`.
  [[nodiscard]] numerics::Array samples(const Parameters& p, const Freedoms& by) const {
    const std::size_t size = in_h_->samples().size() * grid_.size();
    numerics::Array all((1 + by.size()) * size);
    if (size == 0) return all;
    const auto sample = [this](const Parameters& at, std::span<double> rows) {
      component_->state().log_conditional(at, in_h_->samples(), grid_.nodes(), rows);
    };
    const auto part = [&](std::size_t k) { return std::span(all).subspan(k * size, size); };
    sample(p, part(0));
    for (std::size_t k = 0; k < by.size(); ++k) forward_difference(by[k], p, sample, part(0), part(k + 1));
    return all;
  }

  const Component* component_;
  GridValidity validity_;
  std::size_t marginal_nodes_;
  numerics::PanelGrid grid_;
  std::vector<numerics::PanelGrid::Stencil> stencils_;
  std::vector<double> log_phase_space_;  ///< ln(sinh h dh/dpT) at each node
  std::shared_ptr<const DensityKernel> kernel_;
  double tolerance_;  ///< of the interpolation, whose estimate is about ten times its error
  std::shared_ptr<const TransverseInterpolation> in_h_;
};

}  // namespace

std::unique_ptr<ComponentYields> make_conditional_yields(const Component& component, const Parameters& p,
                                                         double fineness) {
  return std::make_unique<Yields1d<ConditionalBins>>(component, p, fineness);
}

}  // namespace rapidiff::physics
