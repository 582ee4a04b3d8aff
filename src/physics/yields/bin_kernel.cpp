#include "physics/yields/bin_kernel.hpp"

#include <algorithm>
#include <array>

#include "numerics/lanes.hpp"

namespace rapidiff::physics {
namespace {

using numerics::load;
using numerics::store;
using numerics::Vec;

constexpr std::size_t kernel_order = numerics::PanelGrid::order;
/// One pass takes f and g with three derivatives each. It keeps for each edge: Q, 3 by f, 3 by g, and a
/// spare.
constexpr std::size_t pass_rows = 4;
constexpr std::size_t sums_per_edge = 8;
/// A packed panel holds f at its nodes, then each node's lane of the mass beyond it.
constexpr std::size_t packed_panel = 2 * kernel_order;

}  // namespace

void BinKernel::pack_panels(const double* f, std::size_t stride, double* panels) const {
  numerics::vectorised([=, this]<int W>() {
    for (std::size_t q = 0; q < kernel_order; q += W) {
      const auto step = [&](std::size_t panel, Vec<W>& beyond) {
        const Vec<W> value = load<W>(f + panel * kernel_order + q);
        store<W>(panels + panel * stride + q, value);
        store<W>(panels + panel * stride + kernel_order + q, beyond);
        beyond += load<W>(&y_weights_[panel * kernel_order + q]) * value;
      };
      Vec<W> below{};
      Vec<W> above{};
      for (std::size_t panel = 0; panel < negative_panels_; ++panel) step(panel, below);
      std::size_t next = y_weights_.size() / kernel_order;
      for (std::size_t panel = next; panel-- > negative_panels_;) step(panel, above);
      // Each half of an even distribution counts as a whole one on a grid of |y|.
      const Vec<W> whole = above + (negative_panels_ == 0 ? above : below);
      for (const std::size_t panel : crossed_) {
        const double* from = panels + panel * stride + q;
        double* to = panels + next++ * stride + q;
        store<W>(to, load<W>(from));
        store<W>(to + kernel_order, load<W>(from + kernel_order) - whole);
      }
    }
  });
}

// A run is first summed against g, so that f is touched once for each run, not for each entry.
// `g` holds the rows of a pass side by side for each node, and `panels` for each panel.
template <int W, int derivatives>
void BinKernel::sum_edges(const double* panels, const double* g, double* sums) const {
  constexpr int parts = kernel_order / W;
  const double* stencil = stencils_.data();
  const double* tail_weight = tail_weights_.data();
  const Run* run = runs_.data();
  for (const std::uint32_t end : edge_ends_) {
    Vec<W> total[sums_per_edge] = {};
    for (const Run* const last = runs_.data() + end; run != last; ++run) {
      Vec<W> inside[1 + derivatives][parts] = {};
      Vec<pass_rows> beyond{};
      const double* at = g + run->first_node * pass_rows;
      for (std::uint32_t i = 0; i < run->count; ++i, at += pass_rows, stencil += kernel_order) {
        for (int k = 0; k <= derivatives; ++k) {
          for (int q = 0; q < parts; ++q) inside[k][q] += at[k] * load<W>(stencil + q * W);
        }
        beyond += *tail_weight++ * load<pass_rows>(at);
      }
      const auto add = [&](Vec<W>& to, int g_row, int f_row) {
        const double* f = panels + (run->panel * pass_rows + f_row) * packed_panel;
        for (int q = 0; q < parts; ++q)
          to += inside[g_row][q] * load<W>(f + q * W) + beyond[g_row] * load<W>(f + kernel_order + q * W);
      };
      add(total[0], 0, 0);
      for (int k = 1; k <= derivatives; ++k) {
        add(total[k], 0, k);
        add(total[derivatives + k], k, 0);
      }
    }
    numerics::sum_lanes_of_eight<W>(total, sums);
    sums += sums_per_edge;
  }
}

void BinKernel::apply(std::span<const double> f, std::span<const std::size_t> f_targets,
                      std::span<const double> g, std::span<const std::size_t> g_targets,
                      std::span<double> out) const {
  const std::size_t n = y_weights_.size();
  const std::size_t packed = packed_panels() * packed_panel;
  const std::size_t nodes = transverse_size();
  thread_local numerics::Array workspace;
  workspace.resize(std::max(workspace.size(), pass_rows * (packed + nodes + kernel_order) +
                                                  sums_per_edge * (edge_ends_.size() + bin_ends_.size())));
  double* const panels = workspace.data();
  double* const g_pass = panels + pass_rows * packed;
  double* const edge_sums = g_pass + pass_rows * (nodes + kernel_order);
  double* const bin_sums = edge_sums + sums_per_edge * edge_ends_.size();
  const auto add_column = [&, bins = bin_ends_.size()](std::size_t column, std::size_t row) {
    for (std::size_t i = 0; i < bins; ++i) out[row * bins + i] += bin_sums[i * sums_per_edge + column];
  };

  const std::size_t most = std::max(f_targets.size(), g_targets.size());
  for (std::size_t done = 0; done == 0 || done < most; done += pass_rows - 1) {
    // A pass that has fewer derivatives repeats the values in their place.
    const auto row = [done](std::size_t k, std::size_t derivatives) {
      return k > 0 && done + k <= derivatives ? done + k : 0;
    };
    for (std::size_t k = 0; k < (most == 0 ? 1 : pass_rows); ++k) {
      pack_panels(&f[row(k, f_targets.size()) * n], pass_rows * packed_panel, panels + k * packed_panel);
    }
    const auto g_row = [&](std::size_t k) { return g.data() + row(k, g_targets.size()) * nodes; };
    numerics::for_each_node(
        nodes, [g_pass, rows = std::array{g_row(0), g_row(1), g_row(2), g_row(3)}](std::size_t j) {
          for (std::size_t k = 0; k < pass_rows; ++k) g_pass[j * pass_rows + k] = rows[k][j];
        });
    for (std::size_t k = 0; k < pass_rows; ++k) g_pass[nodes * pass_rows + k] = k == 0 ? 1 : 0;
    numerics::vectorised([&]<int W>() {
      most == 0 ? sum_edges<W, 0>(panels, g_pass, edge_sums)
                : sum_edges<W, pass_rows - 1>(panels, g_pass, edge_sums);
      double* to = bin_sums;
      const Term* term = terms_.data();
      for (const std::uint32_t end : bin_ends_) {
        Vec<W> sum[sums_per_edge / W] = {};
        for (const Term* const last = terms_.data() + end; term != last; ++term) {
          for (std::size_t q = 0; q < sums_per_edge / W; ++q)
            sum[q] += term->weight * load<W>(edge_sums + term->edge * sums_per_edge + q * W);
        }
        for (std::size_t q = 0; q < sums_per_edge / W; ++q, to += W) store<W>(to, sum[q]);
      }
    });
    if (done == 0) add_column(0, 0);
    for (std::size_t k = 1; k < pass_rows; ++k) {
      if (done + k <= f_targets.size()) add_column(k, f_targets[done + k - 1]);
      if (done + k <= g_targets.size()) add_column(pass_rows - 1 + k, g_targets[done + k - 1]);
    }
  }
}

}  // namespace rapidiff::physics
