#include <algorithm>

#include "numerics/lanes.hpp"
#include "physics/yields/bin_kernel.hpp"
#include "physics/yields/yields_1d.hpp"
#include "rapidiff/numerics/row_products.hpp"

namespace rapidiff::physics {
namespace {

/// Takes f_Y on one grid to yields, for any spectrum.
class ProductBins {
 public:
  ProductBins(const Component& component, const Parameters& p, const numerics::PanelGrid& grid, NodePlan plan)
      : component_(&component) {
    const std::vector<Bin>& bins = component.bins();
    const bool sees_pT =
        std::any_of(bins.begin(), bins.end(), [&](const Bin& bin) { return component.looks_at_pT(bin); });
    nodes_ =
        std::make_shared<TransverseNodes>(component, sees_pT ? completed(std::move(plan), p) : NodePlan{});
    kernel_ = shared(BinKernel(component, *nodes_, grid));
    if (!sees_pT) return;
    std::vector<double> pT = nodes_->rule().nodes;
    pT.resize(kernel_->transverse_size(), pT.front());
    density_ = spectrum().tabulate(pT);
    norm_weights_.assign(nodes_->rule().weights.begin(),
                         nodes_->rule().weights.begin() + nodes_->whole().count);
    norm_weights_.resize(numerics::padded(norm_weights_.size()));
    rows_ = derivative_rows(component, spectrum().varied());
    g_.resize(density_.rows().size());
  }

  [[nodiscard]] const Freedoms& moving() const { return anchors_.moving(); }

  [[nodiscard]] bool is_valid(const Parameters& p) const {
    if (density_.varied().empty()) return true;
    const std::optional<TransverseScales> scales = spectrum().scales(p);
    if (!scales) return spectrum().single_pT(p) || nodes_->integrates(spectrum().sampler(p));
    return scales->temperature >= planned_.temperature && scales->temperature <= 4 * planned_.temperature &&
           scales->sharpness <= planned_.sharpness;
  }

  void add(const Parameters& p, std::span<const double> f, std::span<const std::size_t> f_rows,
           std::span<double> out) {
    const std::size_t count = out.size() > component_->bins().size() ? rows_.size() : 0;
    if (!g_.empty() && density_.update(p, count > 0)) normalise(count);
    kernel_->apply(f, f_rows, g_, std::span(rows_).first(count), out);
  }

 private:
  [[nodiscard]] const Spectrum& spectrum() const { return *component_->state().spectrum(); }

  [[nodiscard]] NodePlan completed(NodePlan plan, const Parameters& p) {
    const auto find = [&spectrum = spectrum(), top = component_->highest_pT()](const Parameters& at) {
      return features_of(spectrum.sampler(at), spectrum.landmarks(at, {0, top}), Formula::Axis::pT);
    };
    anchors_ = Anchors(find, p, spectrum().varied());
    plan.single_pT = spectrum().single_pT(p);
    if (plan.single_pT) return plan;
    plan.features = find(p);
    const std::optional<TransverseScales> declared = spectrum().scales(p);
    if (!declared) plan.spectrum = spectrum().sampler(p);
    planned_ = declared.value_or(TransverseScales{component_->state().temperature(p)});
    // The nodes of a fit leave room for its steps.
    if (!spectrum().varied().empty())
      planned_ = {planned_.temperature / 2, 1.5 * std::max(planned_.sharpness, 1.0)};
    plan.scales = planned_;
    return plan;
  }

  /// g is the density over its integral.
  void normalise(std::size_t derivatives) {
    const std::size_t n = kernel_->transverse_size();
    const auto integral = [&](std::size_t k) {
      double sum = 0;
      numerics::dot_rows(density_.rows().subspan(k * n), norm_weights_, {&sum, 1});
      return sum;
    };
    const double scale = 1 / integral(0);
    const double* from = density_.rows().data();
    double* g = g_.data();
    numerics::for_each_node(n, [=](std::size_t i) { g[i] = scale * from[i]; });
    for (std::size_t k = 1; k <= derivatives; ++k) {
      numerics::for_each_node(n, [=, growth = integral(k)](std::size_t i) {
        g[k * n + i] = scale * (from[k * n + i] - growth * g[i]);
      });
    }
  }

  const Component* component_;
  TransverseScales planned_{};
  Anchors anchors_;
  std::shared_ptr<const TransverseNodes> nodes_;
  std::shared_ptr<const BinKernel> kernel_;
  Tabulation density_;
  std::vector<std::size_t> rows_;
  numerics::Array norm_weights_, g_;
};

}  // namespace

std::unique_ptr<ComponentYields> make_product_yields(const Component& component, const Parameters& p,
                                                     double fineness) {
  return std::make_unique<Yields1d<ProductBins>>(component, p, fineness);
}

}  // namespace rapidiff::physics
