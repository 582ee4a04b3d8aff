#pragma once

#include <functional>

#include "physics/yields/bin_kernel.hpp"

namespace rapidiff::physics {

/// A BinKernel for densities in (pT, y) that are no product. It works through one pT node after another, so
/// that no density is ever stored whole. The particles beyond a bin's outer edge drop out of its difference
/// of edges, so each node needs the density only as far as its own bins reach.
class DensityKernel {
 public:
  DensityKernel(const Component& component, const TransverseNodes& nodes, const numerics::PanelGrid& grid);

  /// Writes `count` values from the y node `first` on, for each density at one pT node. They go to their own
  /// places in `rows`, which has a row over the whole grid for each density. Both numbers are multiples of 8.
  using Fill = std::function<void(std::size_t node, std::size_t first, std::size_t count, double* rows)>;

  /// Adds the yields of density k to the row targets[k] of `out`. Row k of `marginals` is its integral over
  /// pT.
  void apply(const Fill& fill, std::span<const double> marginals, std::span<const std::size_t> targets,
             std::span<double> out) const;

 private:
  /// As an entry of BinKernel.
  struct Entry {
    std::uint32_t edge;
    std::uint32_t panel;
    bool crossed;
    double tail_weight;
  };
  /// The last one is the marginal.
  struct Node {
    std::size_t first_panel, end_panel;
    std::size_t first_entry = 0, end_entry = 0;
  };

  template <int W>
  void add_to_edges(const Node& node, const double* density, double* beyond, double* sums,
                    std::size_t stride) const;

  numerics::Array y_weights_;
  std::size_t negative_panels_;
  std::size_t edges_;
  std::vector<Node> nodes_;
  std::vector<Entry> entries_;
  numerics::Array stencils_;
  std::vector<BinKernel::Term> terms_;
  std::vector<std::uint32_t> bin_ends_;
};

}  // namespace rapidiff::physics
