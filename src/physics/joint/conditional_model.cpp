#include <algorithm>
#include <cmath>

#include "physics/bin_kernel.hpp"
#include "physics/joint/nudge.hpp"
#include "physics/marginal_model.hpp"

namespace rapidiff::physics {
namespace {

/// The panels of f_Y out to `reach`, cut finer where f_eq(h | y) changes: from `flow_edge` outwards.
numerics::PanelGrid conditional_grid(const numerics::PanelGrid& marginal, double reach, double flow_edge,
                                     double fineness) {
  const std::vector<double>& coarse = marginal.edges();
  std::vector<double> edges;
  for (std::size_t i = 0; i + 1 < coarse.size(); ++i) {
    if (coarse[i] > reach || coarse[i + 1] < -reach) continue;
    const double width = std::max(-coarse[i], coarse[i + 1]) > flow_edge ? 0.2 : 0.6;
    const std::vector<double> finer =
        numerics::limit_width(std::span(coarse).subspan(i, 2), width / fineness);
    edges.insert(edges.end(), finer.begin() + (edges.empty() ? 0 : 1), finer.end());
  }
  return numerics::PanelGrid(edges);
}

bool shapes_state(const SourceSpec& spec, Parameter id) {
  const AsymptoticStateInfo& row = asymptotic_state(spec.setup.asymptotic);
  const auto holds = [id](const auto& ids) { return std::find(ids.begin(), ids.end(), id) != ids.end(); };
  return holds(row.rapidity_parameters) || holds(row.transverse_parameters);
}

/// Takes f_Y on one grid to yields, for the f_eq(h | y) of any parameters in a neighbourhood.
class ConditionalYields {
 public:
  ConditionalYields(const MarginalProblem& problem, const Parameters& p, const numerics::PanelGrid& marginal,
                    double fineness)
      : served_(problem.spec(), p), mass_(problem.spec().species.mass), marginal_nodes_(marginal.size()) {
    const SourceSpec& spec = problem.spec();
    double reach = 0;
    for (const Bin& bin : spec.bins) reach = std::max({reach, -bin.rapidity.lo, bin.rapidity.hi});
    const double y_s = served_.lowest()[Parameter::y_s];
    grid_ = conditional_grid(marginal, reach, y_s - 3, fineness);
    for (const double y : grid_.nodes()) stencils_.push_back(marginal.value_at(y));

    // Beyond the flow the spectrum is that of a temperature T / cosh(y - y_s).
    const double boost = std::cosh(std::max(std::min(reach, problem.y_limit()) - y_s, 0.0));
    TransverseScales scales{served_.lowest()[Parameter::T] / boost, 1, fineness};
    for (double pT = spec.setup.sqrt_s / 2; pT > 0.1 * std::sqrt(mass_ * scales.temperature); pT /= 3)
      scales.breaks.insert(scales.breaks.begin(), pT);
    const TransverseNodes nodes(spec, scales);
    for (const double pT : nodes.rule().nodes) h_.push_back(std::asinh(pT / mass_));
    kernel_ = std::make_shared<BinKernel>(spec, nodes, grid_);
  }

  [[nodiscard]] bool serves(const Parameters& p) const { return served_.contains(p); }

  void add(const MarginalProblem& problem, const Parameters& p, std::span<const double> f,
           std::span<const std::size_t> f_rows, std::span<double> out) const {
    const SourceSpec& spec = problem.spec();
    const std::size_t bins = spec.bins.size();
    const auto row = [&](std::size_t k) { return out.subspan(k * bins, bins); };
    const std::vector<double> here = spectra(problem.state(), p);
    add_product(f, here, 1, row(0));
    for (std::size_t k = 0; k < f_rows.size(); ++k)
      add_product(f.subspan((k + 1) * marginal_nodes_), here, 1, row(f_rows[k]));
    for (std::size_t k = 0; (k + 1) * bins < out.size(); ++k) {
      const Parameter id = spec.varied[k];
      if (shapes_state(spec, id)) add_product(f, spectra_by(id, problem.state(), p, here), 0, row(k + 1));
    }
  }

 private:
  /// The density of pT at each y, with one row for each node in pT.
  [[nodiscard]] std::vector<double> spectra(const AsymptoticState& state, const Parameters& p) const {
    std::vector<double> rows(h_.size() * grid_.size());
    if (rows.empty()) return rows;
    state.conditional(p, h_, grid_.nodes(), rows);
    for (std::size_t i = 0; i < h_.size(); ++i) {
      const double dh_dpT = 1 / (mass_ * std::cosh(h_[i]));
      for (double& value : std::span(rows).subspan(i * grid_.size(), grid_.size())) value *= dh_dpT;
    }
    return rows;
  }

  [[nodiscard]] std::vector<double> spectra_by(Parameter id, const AsymptoticState& state,
                                               const Parameters& p, std::span<const double> here) const {
    const Parameters moved = nudged(p, id, 2e-7);
    std::vector<double> change = spectra(state, moved);
    const double per_step = 1 / (moved[id] - p[id]);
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
    kernel_->apply_joint(spectra, marginal, out);
  }

  Neighbourhood served_;
  double mass_;
  std::size_t marginal_nodes_;
  numerics::PanelGrid grid_;
  std::vector<numerics::PanelGrid::Stencil> stencils_;
  std::vector<double> h_;
  std::shared_ptr<const BinKernel> kernel_;
};

}  // namespace

std::unique_ptr<SourceModel> make_conditional_model(const SourceSpec& spec, const Parameters& p) {
  return std::make_unique<MarginalModel<ConditionalYields>>(spec, p);
}

}  // namespace rapidiff::physics
