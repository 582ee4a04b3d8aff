#include <algorithm>

#include "physics/bin_kernel.hpp"
#include "physics/gfps.hpp"
#include "physics/marginal_model.hpp"

namespace rapidiff::physics {
namespace {

/// Takes f_Y on one grid to yields, for the GFPS of any parameters in a neighbourhood.
class GfpsYields {
 public:
  GfpsYields(const MarginalProblem& problem, const Parameters& p, const numerics::PanelGrid& grid,
             double fineness)
      : served_(problem.spec(), p) {
    const SourceSpec& spec = problem.spec();
    const Parameters& lowest = served_.lowest();
    const TransverseNodes nodes(
        spec, {lowest[Parameter::T_hat], served_.highest()[Parameter::cd] / lowest[Parameter::c], fineness});
    kernel_ = std::make_shared<BinKernel>(spec, nodes, grid);
    if (nodes.whole().count > 0) {
      gfps_.emplace(spec.species.mass, nodes.rule().nodes,
                    std::span(nodes.rule().weights).first(nodes.whole().count));
      std::copy_if(gfps_parameters.begin(), gfps_parameters.end(), std::back_inserter(varied_),
                   [&](Parameter id) { return spec.varies(id); });
    }
    rows_ = derivative_rows(spec, varied_);
    g_.resize((varied_.size() + 1) * kernel_->transverse_size());
  }

  [[nodiscard]] bool serves(const Parameters& p) const { return !gfps_ || served_.contains(p); }

  void add(const MarginalProblem& problem, const Parameters& p, std::span<const double> f,
           std::span<const std::size_t> f_rows, std::span<double> out) {
    const std::size_t count = out.size() > problem.spec().bins.size() ? varied_.size() : 0;
    if (gfps_) gfps_->sample(p, std::span(varied_).first(count), g_);
    kernel_->apply(f, f_rows, g_, std::span(rows_).first(count), out);
  }

 private:
  Neighbourhood served_;
  std::shared_ptr<const BinKernel> kernel_;
  std::optional<GfpsSampler> gfps_;
  std::vector<Parameter> varied_;
  std::vector<std::size_t> rows_;
  numerics::Array g_;
};

}  // namespace

std::unique_ptr<SourceModel> make_product_model(const SourceSpec& spec, const Parameters& p) {
  return std::make_unique<MarginalModel<GfpsYields>>(spec, p);
}

}  // namespace rapidiff::physics
