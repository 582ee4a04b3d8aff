#include "physics/yields/density_kernel.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "numerics/lanes.hpp"

namespace rapidiff::physics {
namespace {

constexpr std::size_t panel_nodes = numerics::PanelGrid::order;

}  // namespace

DensityKernel::DensityKernel(const Component& component, const TransverseNodes& nodes,
                             const numerics::PanelGrid& grid) {
  BinKernel by_edge(component, nodes, grid);
  y_weights_ = std::move(by_edge.y_weights_);
  negative_panels_ = by_edge.negative_panels_;
  edges_ = by_edge.edge_ends_.size();
  terms_ = std::move(by_edge.terms_);
  bin_ends_ = std::move(by_edge.bin_ends_);

  // A counting sort by node.
  nodes_.assign(nodes.rule().nodes.size() + 1, {negative_panels_, negative_panels_});
  const auto node_of = [this](const BinKernel::Run& run, std::size_t i) -> Node& {
    return nodes_[std::min(run.first_node + i, nodes_.size() - 1)];
  };
  for (const BinKernel::Run& run : by_edge.runs_) {
    for (std::size_t i = 0; i < run.count; ++i) ++node_of(run, i).end_entry;
  }
  std::size_t entries = 0;
  for (Node& node : nodes_) {
    node.first_entry = entries;
    entries += std::exchange(node.end_entry, entries);
  }
  entries_.resize(entries);
  stencils_.resize(entries * panel_nodes);
  for (std::uint32_t edge = 0, r = 0, from = 0; edge < edges_; ++edge) {
    for (; r < by_edge.edge_ends_[edge]; ++r) {
      const BinKernel::Run& run = by_edge.runs_[r];
      const bool crossed = run.panel >= grid.panels();
      const std::size_t panel = crossed ? by_edge.crossed_[run.panel - grid.panels()] : run.panel;
      for (std::size_t i = 0; i < run.count; ++i, ++from) {
        Node& node = node_of(run, i);
        node.first_panel = std::min(node.first_panel, panel);
        node.end_panel = std::max(node.end_panel, panel + 1);
        std::copy_n(&by_edge.stencils_[from * panel_nodes], panel_nodes,
                    &stencils_[node.end_entry * panel_nodes]);
        entries_[node.end_entry++] = {edge, static_cast<std::uint32_t>(panel), crossed,
                                      by_edge.tail_weights_[from]};
      }
    }
  }
}

// As in BinKernel, a mass is kept in as many lanes as a panel has nodes.
template <int W>
void DensityKernel::add_to_edges(const Node& node, const double* density, double* beyond, double* sums,
                                 std::size_t stride) const {
  using numerics::load;
  using numerics::store;
  using numerics::Vec;
  const double* const weights = y_weights_.data();
  const Entry* const end = entries_.data() + node.end_entry;
  for (std::size_t q = 0; q < panel_nodes; q += W) {
    const auto step = [&](std::size_t panel, Vec<W>& mass) {
      const std::size_t j = panel * panel_nodes + q;
      store<W>(beyond + j, mass);
      mass += load<W>(weights + j) * load<W>(density + j);
    };
    Vec<W> below{};
    Vec<W> above{};
    for (std::size_t panel = node.first_panel; panel < negative_panels_; ++panel) step(panel, below);
    for (std::size_t panel = node.end_panel; panel-- > negative_panels_;) step(panel, above);
    const Vec<W> whole = above + (negative_panels_ == 0 ? above : below);
    const double* stencil = stencils_.data() + node.first_entry * panel_nodes + q;
    for (const Entry* entry = entries_.data() + node.first_entry; entry != end;
         ++entry, stencil += panel_nodes) {
      const std::size_t j = entry->panel * panel_nodes + q;
      const Vec<W> mass = entry->crossed ? load<W>(beyond + j) - whole : load<W>(beyond + j);
      double* const sum = sums + entry->edge * stride + q;
      store<W>(sum, load<W>(sum) + load<W>(stencil) * load<W>(density + j) + entry->tail_weight * mass);
    }
  }
}

void DensityKernel::apply(const Fill& fill, std::span<const double> marginals,
                          std::span<const std::size_t> targets, std::span<double> out) const {
  const std::size_t n = y_weights_.size();
  const std::size_t densities = targets.size();
  numerics::Array rows((densities + 1) * n);
  numerics::Array sums(densities * edges_ * panel_nodes);
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    const Node& node = nodes_[i];
    if (node.first_entry == node.end_entry) continue;
    const bool is_marginal = i + 1 == nodes_.size();
    if (!is_marginal)
      fill(i, node.first_panel * panel_nodes, (node.end_panel - node.first_panel) * panel_nodes, rows.data());
    const double* const from = is_marginal ? marginals.data() : rows.data();
    numerics::vectorised([&]<int W>() {
      for (std::size_t k = 0; k < densities; ++k)
        add_to_edges<W>(node, from + k * n, &rows[densities * n], &sums[k * panel_nodes],
                        densities * panel_nodes);
    });
  }
  for (std::size_t k = 0; k < densities * edges_; ++k)
    sums[k] = std::accumulate(&sums[k * panel_nodes], sums.data() + (k + 1) * panel_nodes, 0.0);
  for (std::size_t k = 0; k < densities; ++k) {
    double* const yields = out.data() + targets[k] * bin_ends_.size();
    for (std::size_t i = 0, t = 0; i < bin_ends_.size(); ++i) {
      for (; t < bin_ends_[i]; ++t) yields[i] += terms_[t].weight * sums[terms_[t].edge * densities + k];
    }
  }
}

}  // namespace rapidiff::physics
