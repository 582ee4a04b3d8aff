#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "physics/yields/transverse_nodes.hpp"
#include "rapidiff/numerics/panel_grid.hpp"

namespace rapidiff::physics {

/// Takes a distribution in (pT, y) to bin yields, with all the kinematics done once.
/// A bin needs only the share of particles beyond each of its edges, seen from eta = y_shift. Above, that is
///   Q(eta) = integral dpT g(pT) P(y > y(eta, pT) - y_shift).
/// Bins share their edges. Working from the tails inwards keeps small bins accurate.
class BinKernel {
 public:
  /// `grid` has an edge at y = 0; if it starts there, f is the density of |y|.
  BinKernel(const Component& component, const TransverseNodes& nodes, const numerics::PanelGrid& grid);

  bool operator==(const BinKernel&) const = default;

  /// The length of a row of g: the pT nodes, padded.
  [[nodiscard]] std::size_t transverse_size() const { return unit_node_; }

  /// For the product g(pT) f(y). Each has its values in the first row, and any derivatives in further rows.
  /// Adds the yields to the first row of `out`, and the derivative for row k + 1 of f or g to the row
  /// f_targets[k] or g_targets[k].
  void apply(std::span<const double> f, std::span<const std::size_t> f_targets, std::span<const double> g,
             std::span<const std::size_t> g_targets, std::span<double> out) const;

 private:
  /// Entry i adds g[node] (stencil . f on a panel + tail_weight * the mass beyond that panel) to an edge.
  /// A run is the entries of one edge on one panel; its nodes follow each other.
  struct Run {
    std::uint32_t first_node;
    std::uint32_t count;
    std::uint32_t panel;  ///< past the grid's panels come those of crossed_

    bool operator==(const Run&) const = default;
  };
  /// A bin is a sum over a few edges.
  struct Term {
    std::uint32_t edge = 0;
    double weight = 0;

    bool operator==(const Term&) const = default;
  };
  class Builder;
  friend class DensityKernel;

  [[nodiscard]] std::size_t packed_panels() const {
    return y_weights_.size() / numerics::PanelGrid::order + crossed_.size();
  }
  void pack_panels(const double* f, std::size_t stride, double* panels) const;
  template <int W, int derivatives>
  void sum_edges(const double* panels, const double* g, double* sums) const;

  numerics::Array y_weights_;
  std::size_t negative_panels_ = 0;
  /// In a moving frame, an edge passes y = 0 as pT falls, and then needs the mass on a panel's inner side.
  /// These panels are packed once more, with the whole mass taken from that beyond them.
  std::vector<std::size_t> crossed_;
  std::size_t unit_node_ = 0;  ///< past the others, with g = 1, for bins that ignore pT
  std::vector<Run> runs_;
  numerics::Array stencils_, tail_weights_;
  std::vector<std::uint32_t> edge_ends_;  ///< edge e has the runs before edge_ends_[e]
  std::vector<Term> terms_;
  std::vector<std::uint32_t> bin_ends_;  ///< bin i has the terms before bin_ends_[i]
};

/// The kernel, or an equal one that is already in use. A hundred classes with the same bins would otherwise
/// push each other's kernels out of the processor's cache.
[[nodiscard]] std::shared_ptr<const BinKernel> shared(BinKernel kernel);

}  // namespace rapidiff::physics
