#include <algorithm>
#include <cmath>

#include "numerics/lanes.hpp"
#include "physics/frames.hpp"
#include "physics/yields/bin_kernel.hpp"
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
    kernel_ = std::make_shared<BinKernel>(component, nodes, grid_);
    layout_ = kernel_->layout(h.size());
    const auto logarithms = [&](auto at, auto rows) { state.log_conditional(p, at, grid_.nodes(), rows); };
    in_h_ = TransverseInterpolation(h, grid_.size(), logarithms, tolerance / std::pow(plan.fineness, 4));
  }

  [[nodiscard]] bool is_valid(const Parameters& p) const {
    return validity_.contains(p) && in_h_.resolves(samples(p), 10 * tolerance);
  }
  [[nodiscard]] static Freedoms moving() { return {}; }

  void add(const Parameters& p, std::span<const double> f, std::span<const std::size_t> f_rows,
           std::span<double> out) const {
    const std::size_t bins = component_->bins().size();
    const auto row = [&](std::size_t k) { return out.subspan(k * bins, bins); };
    const numerics::Array here = samples(p);
    const numerics::Array spectra = spectra_from(here);
    const numerics::Array marginal = on_grid(f);
    kernel_->apply_density(layout_, spectra, marginal, marginal, row(0));
    for (std::size_t k = 0; k < f_rows.size(); ++k) {
      const numerics::Array change = on_grid(f.subspan((k + 1) * marginal_nodes_));
      kernel_->apply_density(layout_, spectra, change, change, row(f_rows[k]));
    }
    if (out.size() == bins) return;

    const numerics::Array unchanged_marginal(grid_.size());
    numerics::Array slopes(here.size());
    for (const Freedom& by : component_->state().varied()) {
      forward_difference(
          by, p, [this](const Parameters& at, auto rows) { sample(at, rows); }, here, slopes);
      numerics::Array change = at_nodes(slopes);
      numerics::for_each_node(change.size(), [&](std::size_t i) { change[i] *= spectra[i]; });
      kernel_->apply_density(layout_, change, marginal, unchanged_marginal,
                             row(1 + position(component_->varied(), by.id)));
    }
  }

 private:
  /// Of the interpolation of ln f_eq(h | y), by an estimate that is about ten times the error.
  static constexpr double tolerance = 2e-8;

  void sample(const Parameters& p, std::span<double> rows) const {
    if (!rows.empty()) component_->state().log_conditional(p, in_h_.samples(), grid_.nodes(), rows);
  }

  [[nodiscard]] numerics::Array samples(const Parameters& p) const {
    numerics::Array rows(in_h_.samples().size() * grid_.size());
    sample(p, rows);
    return rows;
  }

  /// Rows at the samples, interpolated to the kernel's layout.
  [[nodiscard]] numerics::Array at_nodes(std::span<const double> rows) const {
    numerics::Array values(layout_.size);
    for (std::size_t node = 0; node < layout_.stretches.size(); ++node) {
      const auto [first, count, place] = layout_.stretches[node];
      if (count > 0) in_h_.at_node(node, rows, first, std::span(values).subspan(place, count));
    }
    return values;
  }

  /// The density of pT at each y.
  [[nodiscard]] numerics::Array spectra_from(std::span<const double> logarithms) const {
    numerics::Array values = at_nodes(logarithms);
    numerics::vectorised([&]<int W>() {
      for (std::size_t node = 0; node < layout_.stretches.size(); ++node) {
        const auto [first, count, place] = layout_.stretches[node];
        for (std::size_t i = place; i < place + count; i += W) {
          // Denormal numbers would slow every product with them.
          const numerics::Vec<W> value = numerics::load<W>(&values[i]) + log_phase_space_[node];
          numerics::store<W>(&values[i], value < -500 ? -1000 + numerics::Vec<W>{} : value);
        }
      }
    });
    numerics::exp_each(values);
    return values;
  }

  [[nodiscard]] numerics::Array on_grid(std::span<const double> f) const {
    numerics::Array values(grid_.size());
    for (std::size_t j = 0; j < values.size(); ++j) values[j] = stencils_[j](f);
    return values;
  }

  const Component* component_;
  GridValidity validity_;
  std::size_t marginal_nodes_;
  numerics::PanelGrid grid_;
  std::vector<numerics::PanelGrid::Stencil> stencils_;
  std::vector<double> log_phase_space_;  ///< ln(sinh h dh/dpT) at each node
  std::shared_ptr<const BinKernel> kernel_;
  BinKernel::Layout layout_;
  TransverseInterpolation in_h_;
};

}  // namespace

std::unique_ptr<ComponentYields> make_conditional_yields(const Component& component, const Parameters& p) {
  return std::make_unique<Yields1d<ConditionalBins>>(component, p);
}

}  // namespace rapidiff::physics
