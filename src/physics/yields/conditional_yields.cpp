#include <algorithm>
#include <cmath>

#include "physics/frames.hpp"
#include "physics/yields/bin_kernel.hpp"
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
    for (const double pT : nodes.rule().nodes) h_.push_back(std::asinh(pT / mass));
    kernel_ = std::make_shared<BinKernel>(component, nodes, grid_);
  }

  [[nodiscard]] bool is_valid(const Parameters& p) const { return validity_.contains(p); }
  [[nodiscard]] static Freedoms moving() { return {}; }

  void add(const Parameters& p, std::span<const double> f, std::span<const std::size_t> f_rows,
           std::span<double> out) const {
    const std::size_t bins = component_->bins().size();
    const auto row = [&](std::size_t k) { return out.subspan(k * bins, bins); };
    const std::vector<double> here = spectra(p);
    add_product(f, here, 1, row(0));
    for (std::size_t k = 0; k < f_rows.size(); ++k)
      add_product(f.subspan((k + 1) * marginal_nodes_), here, 1, row(f_rows[k]));
    if (out.size() == bins) return;
    for (const Freedom& by : component_->state().varied())
      add_product(f, spectra_by(by, p, here), 0, row(1 + position(component_->varied(), by.id)));
  }

 private:
  /// The density of pT at each y, with one row for each node in pT.
  [[nodiscard]] std::vector<double> spectra(const Parameters& p) const {
    std::vector<double> rows(h_.size() * grid_.size());
    if (rows.empty()) return rows;
    component_->state().conditional(p, h_, grid_.nodes(), rows);
    for (std::size_t i = 0; i < h_.size(); ++i) {
      const double dh_dpT = 1 / (component_->mass() * std::cosh(h_[i]));
      for (double& value : std::span(rows).subspan(i * grid_.size(), grid_.size())) value *= dh_dpT;
    }
    return rows;
  }

  [[nodiscard]] std::vector<double> spectra_by(const Freedom& by, const Parameters& p,
                                               std::span<const double> here) const {
    const Parameters moved = by.stepped_inwards(p, 2e-7);
    std::vector<double> change = spectra(moved);
    const double per_step = 1 / (moved[by.id] - p[by.id]);
    for (std::size_t i = 0; i < change.size(); ++i) change[i] = (change[i] - here[i]) * per_step;
    return change;
  }

  /// Adds the yields of f(y) times `spectra`, where those integrate to `total` over pT.
  void add_product(std::span<const double> f, std::vector<double> spectra, double total,
                   std::span<double> out) const {
    std::vector<double> marginal(grid_.size());
    for (std::size_t j = 0; j < marginal.size(); ++j) marginal[j] = stencils_[j](f);
    for (std::size_t first = 0; first < spectra.size(); first += marginal.size()) {
      for (std::size_t j = 0; j < marginal.size(); ++j) spectra[first + j] *= marginal[j];
    }
    for (double& value : marginal) value *= total;
    kernel_->apply_density(spectra, marginal, out);
  }

  const Component* component_;
  GridValidity validity_;
  std::size_t marginal_nodes_;
  numerics::PanelGrid grid_;
  std::vector<numerics::PanelGrid::Stencil> stencils_;
  std::vector<double> h_;
  std::shared_ptr<const BinKernel> kernel_;
};

}  // namespace

std::unique_ptr<ComponentYields> make_conditional_yields(const Component& component, const Parameters& p) {
  return std::make_unique<Yields1d<ConditionalBins>>(component, p);
}

}  // namespace rapidiff::physics
