#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

namespace rapidiff::physics {

/// Gives the logarithm of a spectrum at the many nodes of the bins from a few samples in h: the Chebyshev
/// points of cells, which are halved until they are accurate. A cell with few nodes is sampled at those.
class TransverseInterpolation {
 public:
  /// Writes a row of `columns` logarithms for each h.
  using Function = std::function<void(std::span<const double> h, std::span<double> rows)>;

  /// `tolerance` is for the logarithm. It is relaxed where the spectrum is too faint to count.
  TransverseInterpolation(std::span<const double> nodes, std::size_t columns, const Function& function,
                          double tolerance);

  [[nodiscard]] const std::vector<double>& samples() const { return samples_; }
  /// Whether it suits a function that has these rows at the samples.
  [[nodiscard]] bool resolves(std::span<const double> rows, double tolerance) const;
  /// Writes the columns from `first` on at one node. `out` holds a multiple of 8.
  void at_node(std::size_t node, std::span<const double> rows, std::size_t first,
               std::span<double> out) const;

 private:
  static constexpr std::size_t order = 16;
  /// The samples from `first` on, and their weights at a node.
  struct Stencil {
    std::size_t first = 0;
    std::size_t count = 1;
    std::array<double, order> weights{1};
  };

  void cover(double lo, double hi, std::span<const double> nodes, const Function& function, double tolerance);
  [[nodiscard]] bool is_accurate(std::span<const double> cell_rows, double tolerance) const;

  std::size_t columns_ = 0;
  std::vector<double> samples_;
  std::vector<std::size_t> cells_;  ///< the first sample of each that interpolates
  std::vector<Stencil> stencils_;
};

}  // namespace rapidiff::physics
