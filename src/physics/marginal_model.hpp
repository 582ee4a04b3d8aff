#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "physics/marginal_evolution.hpp"
#include "physics/source_model.hpp"

namespace rapidiff::physics {

/// The row of SourceModel::evaluate that receives the derivative by each of `ids`.
[[nodiscard]] inline std::vector<std::size_t> derivative_rows(const SourceSpec& spec,
                                                              std::span<const Parameter> ids) {
  std::vector<std::size_t> rows;
  for (const Parameter id : ids)
    rows.push_back(1 + (std::find(spec.varied.begin(), spec.varied.end(), id) - spec.varied.begin()));
  return rows;
}

/// For an infinite Dperp_dt: f_Y evolves, and `Yields` takes it to the bins. That class has
///   Yields(problem, p, grid, fineness)  for f_Y on `grid`, and the parameters near p;
///   serves(p)                           whether p is still near enough;
///   add(problem, p, f, f_rows, out)     adds the yields to `out`, and their derivatives if it has rows for
///                                       them. Row k + 1 of f is the derivative that goes to row f_rows[k].
template <class Yields>
class MarginalModel final : public SourceModel {
 public:
  MarginalModel(const SourceSpec& spec, const Parameters& p)
      : marginal_(spec, p),
        rows_(derivative_rows(spec, marginal_.varied())),
        yields_(problem(), p, marginal_.grid(), 1) {}

  [[nodiscard]] std::unique_ptr<SourceModel> clone() const override {
    return std::make_unique<MarginalModel>(*this);
  }

  void evaluate(const Parameters& p, std::span<double> out) override {
    const bool derivatives = out.size() > problem().spec().bins.size();
    std::fill(out.begin(), out.end(), 0.0);
    yields_.add(problem(), p, marginal_.evolve(p, derivatives),
                std::span(rows_).first(derivatives ? rows_.size() : 0), out);
  }

  bool adapt(const Parameters& p) override {
    if (!marginal_.adapt(p) && yields_.serves(p)) return false;
    yields_ = Yields(problem(), p, marginal_.grid(), 1);
    return true;
  }

  [[nodiscard]] Accuracy accuracy(const Parameters& p) override {
    const MarginalEvolution::Reference reference = marginal_.reference(p);
    std::vector<double> error(problem().spec().bins.size());
    std::vector<double> better(error.size());
    evaluate(p, error);
    Yields(problem(), p, reference.f.grid, 1.7).add(problem(), p, reference.f.values, {}, better);
    for (std::size_t i = 0; i < error.size(); ++i) error[i] = std::abs(error[i] - better[i]);
    return {error, reference.f_error, reference.tolerance_met, reference.diverging};
  }

 private:
  [[nodiscard]] const MarginalProblem& problem() const { return marginal_.problem(); }

  MarginalEvolution marginal_;
  std::vector<std::size_t> rows_;
  Yields yields_;
};

}  // namespace rapidiff::physics
