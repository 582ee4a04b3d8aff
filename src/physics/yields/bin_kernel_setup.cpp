#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <tuple>

#include "numerics/lanes.hpp"
#include "physics/frames.hpp"
#include "physics/yields/bin_kernel.hpp"

namespace rapidiff::physics {

class BinKernel::Builder {
 public:
  Builder(BinKernel& kernel, const Component& component, const TransverseNodes& nodes,
          const numerics::PanelGrid& grid)
      : kernel_(kernel), nodes_(nodes), grid_(grid), even_(component.has_even_yields()) {
    for (const double pT : nodes.rule().nodes) velocity_.push_back(pT / std::hypot(pT, component.mass()));
  }

  void add(const Bin& bin, std::size_t index) {
    const auto ranges = laboratory_ranges(bin);
    for (const Interval range : ranges) {
      if (bin.factor != 0) add_range(bin, index, range, bin.factor / ranges.size());
    }
    kernel_.bin_ends_.push_back(kernel_.terms_.size());
  }

 private:
  enum class Side { upper, lower, both };

  /// A boundary in the laboratory. On the lower side both numbers have their sign turned.
  struct Cut {
    double at;
    double y_shift;
    Side side;
    bool point;  ///< the density there is wanted, and not Q
  };

  void add_range(const Bin& bin, std::size_t index, Interval range, double factor) {
    const auto [lo, hi] = range;
    const double centre = bin.y_shift;
    // With even yields each side is the mean of the two, so that mirror images share their edges.
    const auto beyond = [&](double at, bool upper, double weight, bool point = false) {
      const Side side = even_ ? Side::both : upper ? Side::upper : Side::lower;
      const double sign = upper ? 1 : -1;
      kernel_.terms_.push_back(
          {edge(bin, index, {sign * at, sign * centre, side, point}), even_ ? weight / 2 : weight});
    };
    // A difference of edges this close would be mostly rounding.
    if (hi - lo < 1e-6) return beyond(range.centre(), range.centre() >= centre, factor, true);
    const double weight = factor / (hi - lo);
    if (lo >= centre || hi <= centre) {
      const bool upper = lo >= centre;
      beyond(upper ? lo : hi, upper, weight);
      return beyond(upper ? hi : lo, upper, -weight);
    }
    kernel_.terms_.push_back({edge(bin, index, {0, 0, Side::both, false}), weight});
    beyond(lo, false, -weight);
    beyond(hi, true, -weight);
  }

  std::uint32_t edge(const Bin& bin, std::size_t index, const Cut& cut) {
    const std::optional<TransverseNodes::Run> run = nodes_.of_bin(index);
    const auto [first, count] = run.value_or(TransverseNodes::Run{kernel_.unit_node_, 1});
    const bool eta = uses_eta(bin.observable);
    const auto [known, is_new] = edges_.try_emplace(
        {first, count, eta, cut.at, cut.y_shift, cut.side, cut.point}, kernel_.edge_ends_.size());
    if (!is_new) return known->second;
    const double sinh_eta = std::sinh(cut.at);
    const double cosh_eta = cut.point ? std::cosh(cut.at) : 0;
    const bool folded = kernel_.negative_panels_ == 0;
    for (const double sign : {1.0, -1.0}) {
      if (sign > 0 ? cut.side == Side::lower : cut.side == Side::upper || folded) continue;
      numerics::PanelGrid::Stencil stencil{};
      for (std::size_t node = first; node < first + count; ++node) {
        const bool moves = eta && cut.at != 0;
        const double in_laboratory = moves ? std::asinh(velocity_[node] * sinh_eta) : cut.at;
        const double outwards = in_laboratory - cut.y_shift;
        const double y = folded ? std::abs(outwards) : sign * outwards;
        if (moves || node == first) stencil = cut.point ? grid_.value_at(y) : tail(y, sign, outwards < 0);
        double weight = run ? nodes_.rule().weights[node] : 1;
        if (cut.point && eta && std::abs(in_laboratory) < 300)
          weight *= velocity_[node] * cosh_eta / std::cosh(in_laboratory);  // dy/deta
        if (!cut.point && outwards < 0) weight = -weight;
        add_entry(node, stencil, weight, cut.point ? 0 : weight);
      }
    }
    kernel_.edge_ends_.push_back(kernel_.runs_.size());
    return known->second;
  }

  /// The integral from y to the outer end of its panel. At y = 0, `sign` chooses the side.
  numerics::PanelGrid::Stencil tail(double y, double sign, bool crossed) {
    numerics::PanelGrid::Stencil stencil =
        y > 0 || (y == 0 && sign > 0) ? grid_.integral_above(y) : grid_.integral_below(y - 1e-300);
    if (!crossed) return stencil;
    std::vector<std::size_t>& list = kernel_.crossed_;
    const std::size_t place = std::find(list.begin(), list.end(), stencil.panel) - list.begin();
    if (place == list.size()) list.push_back(stencil.panel);
    return {grid_.panels() + place, stencil.weights};
  }

  void add_entry(std::size_t node, numerics::PanelGrid::Stencil stencil, double weight, double tail_weight) {
    std::vector<Run>& runs = kernel_.runs_;
    const bool continues = runs.size() > kernel_.edge_ends_.back() && runs.back().panel == stencil.panel &&
                           runs.back().first_node + runs.back().count == node;
    if (!continues)
      runs.push_back({static_cast<std::uint32_t>(node), 0, static_cast<std::uint32_t>(stencil.panel)});
    ++runs.back().count;
    kernel_.tail_weights_.push_back(tail_weight);
    for (double& value : stencil.weights) value *= weight;
    kernel_.stencils_.insert(kernel_.stencils_.end(), stencil.weights.begin(), stencil.weights.end());
  }

  BinKernel& kernel_;
  const TransverseNodes& nodes_;
  const numerics::PanelGrid& grid_;
  bool even_;
  std::vector<double> velocity_;
  std::map<std::tuple<std::size_t, std::size_t, bool, double, double, Side, bool>, std::uint32_t> edges_;
};

BinKernel::BinKernel(const Component& component, const TransverseNodes& nodes,
                     const numerics::PanelGrid& grid)
    : y_weights_(grid.weights().begin(), grid.weights().end()),
      negative_panels_(std::lower_bound(grid.edges().begin(), grid.edges().end(), 0.0) -
                       grid.edges().begin()),
      unit_node_(numerics::padded(nodes.rule().nodes.size())),
      edge_ends_{0} {  // edge 0 is empty, so that each other one has one before it
  // Most bins have two edges, and share one of them.
  std::size_t entries = 0;
  for (std::size_t i = 0; i < component.bins().size(); ++i)
    entries += nodes.of_bin(i).value_or(TransverseNodes::Run{0, 1}).count;
  stencils_.reserve(entries * numerics::PanelGrid::order);
  tail_weights_.reserve(entries);
  terms_.reserve(2 * component.bins().size());
  Builder builder(*this, component, nodes, grid);
  for (std::size_t i = 0; i < component.bins().size(); ++i) builder.add(component.bins()[i], i);
}

std::shared_ptr<const BinKernel> shared(BinKernel kernel) {
  thread_local std::array<std::weak_ptr<const BinKernel>, 32>
      recent;  // a few meshes for each species and source
  thread_local std::size_t next = 0;
  for (const std::weak_ptr<const BinKernel>& entry : recent) {
    if (auto known = entry.lock(); known && *known == kernel) return known;
  }
  auto fresh = std::make_shared<const BinKernel>(std::move(kernel));
  recent[next++ % recent.size()] = fresh;
  return fresh;
}

}  // namespace rapidiff::physics
