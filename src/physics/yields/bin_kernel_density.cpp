// The bins of a density that is no product. The particles beyond a bin's outer edge drop out of its
// difference of edges, so each pT node needs the density only as far as its own bins reach.

#include <algorithm>

#include "numerics/lanes.hpp"
#include "physics/yields/bin_kernel.hpp"

namespace rapidiff::physics {
namespace {

using numerics::load;
using numerics::store;
using numerics::Vec;

constexpr std::size_t panel_nodes = numerics::PanelGrid::order;

}  // namespace

std::size_t BinKernel::grid_panel(const Run& run) const {
  const std::size_t panels = y_weights_.size() / panel_nodes;
  return run.panel < panels ? run.panel : crossed_[run.panel - panels];
}

BinKernel::Layout BinKernel::layout(std::size_t nodes) const {
  std::vector<std::size_t> first(nodes, negative_panels_);
  std::vector<std::size_t> end(nodes, negative_panels_);
  for (const Run& run : runs_) {
    for (std::size_t node = run.first_node; node < std::min<std::size_t>(run.first_node + run.count, nodes);
         ++node) {
      first[node] = std::min(first[node], grid_panel(run));
      end[node] = std::max(end[node], grid_panel(run) + 1);
    }
  }
  Layout result;
  for (std::size_t node = 0; node < nodes; ++node) {
    result.stretches.push_back(
        {first[node] * panel_nodes, (end[node] - first[node]) * panel_nodes, result.size});
    result.size += result.stretches.back().count;
  }
  return result;
}

void BinKernel::apply_density(const Layout& layout, std::span<const double> density,
                              std::span<const double> factor, std::span<const double> marginal,
                              std::span<double> out) const {
  const std::size_t nodes = layout.stretches.size();
  const Stretch of_marginal{0, y_weights_.size(), layout.size};
  const std::size_t size = layout.size + of_marginal.count;
  thread_local numerics::Array workspace;
  workspace.resize(std::max(workspace.size(), 2 * size + (nodes + 1) * panel_nodes + edge_ends_.size()));
  // As in pack_panels(), a mass is kept in as many lanes as a panel has nodes.
  double* const values = workspace.data();
  double* const beyond = values + size;
  double* const wholes = beyond + size;
  double* const sums = wholes + (nodes + 1) * panel_nodes;
  const std::size_t zero = negative_panels_ * panel_nodes;
  const auto stretch_of = [&](std::size_t node) {
    return node < nodes ? layout.stretches[node] : of_marginal;
  };

  numerics::vectorised([&]<int W>() {
    for (std::size_t node = 0; node <= nodes; ++node) {
      const auto [first, count, place] = stretch_of(node);
      const double* const from = node < nodes ? density.data() + place : marginal.data();
      const bool scaled = node < nodes && !factor.empty();
      for (std::size_t q = 0; q < panel_nodes; q += W) {
        const auto step = [&, first = first, place = place](std::size_t j, Vec<W>& mass) {
          Vec<W> value = load<W>(from + (j - first));
          if (scaled) value *= load<W>(&factor[j]);
          store<W>(values + place + (j - first), value);
          store<W>(beyond + place + (j - first), mass);
          mass += load<W>(&y_weights_[j]) * value;
        };
        Vec<W> below{};
        Vec<W> above{};
        for (std::size_t j = first; j < zero; j += panel_nodes) step(j + q, below);
        for (std::size_t j = first + count; j > zero; j -= panel_nodes) step(j - panel_nodes + q, above);
        store<W>(wholes + node * panel_nodes + q, above + (zero == 0 ? above : below));
      }
    }
    for (std::size_t edge = 0, r = 0, entry = 0; edge < edge_ends_.size(); ++edge) {
      Vec<W> inside{};
      Vec<W> outside{};
      for (; r < edge_ends_[edge]; ++r) {
        const std::size_t panel = grid_panel(runs_[r]);
        const bool crossed = panel != runs_[r].panel;
        for (std::size_t i = 0; i < runs_[r].count; ++i, ++entry) {
          const std::size_t node = std::min(runs_[r].first_node + i, nodes);
          const std::size_t at = stretch_of(node).place + panel * panel_nodes - stretch_of(node).first;
          for (std::size_t q = 0; q < panel_nodes; q += W) {
            Vec<W> mass = load<W>(beyond + at + q);
            if (crossed) mass -= load<W>(wholes + node * panel_nodes + q);
            inside += load<W>(&stencils_[entry * panel_nodes + q]) * load<W>(values + at + q);
            outside += tail_weights_[entry] * mass;
          }
        }
      }
      sums[edge] = numerics::sum_lanes<W>(inside + outside);
    }
  });
  for (std::size_t i = 0, t = 0; i < bin_ends_.size(); ++i) {
    for (; t < bin_ends_[i]; ++t) out[i] += terms_[t].weight * sums[terms_[t].edge];
  }
}

}  // namespace rapidiff::physics
