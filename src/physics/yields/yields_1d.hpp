#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "physics/evolution/rapidity_evolution.hpp"
#include "physics/yields/component_yields.hpp"
#include "physics/yields/transverse_nodes.hpp"

namespace rapidiff::physics {

/// The row of ComponentYields::evaluate that receives the derivative by each of `by`.
[[nodiscard]] inline std::vector<std::size_t> derivative_rows(const Component& component,
                                                              const Freedoms& by) {
  std::vector<std::size_t> rows;
  for (const Freedom& freedom : by) rows.push_back(1 + position(component.varied(), freedom.id));
  return rows;
}

/// For an infinite Dperp_dt: f_Y evolves, and `ToBins` takes it to the bins. That class has
///   ToBins(component, p, grid, plan)      for f_Y on `grid`, and the parameters near p;
///   is_valid(p)                           whether p is still near enough;
///   moving()                              the parameters that move its nodes, so that it holds only at p;
///   add(p, f, f_rows, out)                adds the yields to `out`, and their derivatives if it has rows for
///                                         them. Row k + 1 of f is the derivative that goes to row f_rows[k].
template <class ToBins>
class Yields1d final : public ComponentYields {
 public:
  Yields1d(const Component& given, const Parameters& p, double fineness)
      : marginal_(given, p),
        fineness_(fineness),
        rows_(derivative_rows(component(), marginal_.varied())),
        steepness_(steepness_margin * marginal_.steepness(p)),
        to_bins_(component(), p, marginal_.grid(), {.fineness = fineness_, .steepness = steepness_}),
        binned_at_(p) {}

  [[nodiscard]] std::unique_ptr<ComponentYields> clone() const override {
    return std::make_unique<Yields1d>(*this);
  }

  void evaluate(const Parameters& p, std::span<double> out) override {
    const std::size_t n = component().bins().size();
    const bool derivatives = out.size() > n;
    if (marginal_.follow(p) || !agree(to_bins_.moving(), p, binned_at_)) rebin(p);
    std::fill(out.begin(), out.end(), 0.0);
    to_bins_.add(p, marginal_.evolve(p, derivatives), std::span(rows_).first(derivatives ? rows_.size() : 0),
                 out);
    if (!derivatives || (marginal_.moving().empty() && to_bins_.moving().empty())) return;

    // A parameter that moves the grids needs a difference of whole solutions.
    const auto values = [this](const Parameters& at, std::span<double> row) { evaluate(at, row); };
    std::vector<double> scratch(n);
    for (const Freedom& by : joined(marginal_.moving(), to_bins_.moving()))
      central_difference(by, p, values, out.subspan((1 + position(component().varied(), by.id)) * n, n),
                         scratch);
  }

  bool adapt(const Parameters& p) override {
    if (marginal_.follow(p) || !agree(to_bins_.moving(), p, binned_at_)) rebin(p);
    const bool refined = marginal_.adapt(p);
    const double steepness = marginal_.steepness(p);
    if (!refined && steepness <= steepness_ && to_bins_.is_valid(p)) return false;
    steepness_ = steepness_margin * steepness;
    rebin(p);
    return true;
  }

  [[nodiscard]] Accuracy accuracy(const Parameters& p) override {
    std::vector<double> error(component().bins().size());
    std::vector<double> better(error.size());
    evaluate(p, error);
    const RapidityEvolution::Reference reference = marginal_.reference(p);
    ToBins(component(), p, reference.f.grid, {.fineness = 1.7, .steepness = steepness_})
        .add(p, reference.f.values, {}, better);
    for (std::size_t i = 0; i < error.size(); ++i) error[i] = std::abs(error[i] - better[i]);
    return {error, reference.f_error, reference.tolerance_met, reference.diverging};
  }

  [[nodiscard]] bool moves_grids() const override {
    return marginal_.follows() || !to_bins_.moving().empty();
  }
  [[nodiscard]] bool has_diverged() const override { return marginal_.has_diverged(); }

 private:
  static constexpr double steepness_margin = 1.3;

  [[nodiscard]] const Component& component() const { return marginal_.equation().component(); }

  void rebin(const Parameters& p) {
    to_bins_ = ToBins(component(), p, marginal_.grid(), {.fineness = fineness_, .steepness = steepness_});
    binned_at_ = p;
  }

  RapidityEvolution marginal_;
  double fineness_;
  std::vector<std::size_t> rows_;
  double steepness_;  ///< for which to_bins_ was made
  ToBins to_bins_;
  Parameters binned_at_;
};

}  // namespace rapidiff::physics
