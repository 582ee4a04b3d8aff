#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::numerics {

/// Panels with eight Gauss nodes each. Values at the nodes stand for a polynomial of degree 7 on each panel.
class PanelGrid {
 public:
  static constexpr std::size_t order = 8;
  using Weights = std::array<double, order>;

  /// A linear function of the values on one panel.
  struct Stencil {
    std::size_t panel;
    Weights weights;

    /// `values` are those of the whole grid.
    [[nodiscard]] double operator()(std::span<const double> values) const;
  };

  PanelGrid() = default;
  /// Throws std::invalid_argument unless the edges are finite and ascend.
  explicit PanelGrid(std::vector<double> edges);

  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }
  [[nodiscard]] std::span<const double> nodes() const { return nodes_; }
  [[nodiscard]] std::span<const double> weights() const { return weights_; }
  [[nodiscard]] std::size_t panels() const { return nodes_.size() / order; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] double width(std::size_t panel) const { return edges_[panel + 1] - edges_[panel]; }

  /// The value at x; zero outside the grid.
  [[nodiscard]] Stencil value_at(double x) const;
  /// The integral from x, clamped to the grid, to the upper edge of its panel.
  [[nodiscard]] Stencil integral_above(double x) const;
  /// The integral from the lower edge of the panel of x, clamped to the grid, to x.
  [[nodiscard]] Stencil integral_below(double x) const;

  [[nodiscard]] double integrate(std::span<const double> values) const;
  [[nodiscard]] Array differentiate(std::span<const double> values) const;

  /// The size of the two highest Legendre coefficients on a panel: small where the panel resolves the values.
  [[nodiscard]] static double roughness(std::span<const double> values, std::size_t panel);

 private:
  [[nodiscard]] std::pair<std::size_t, double> locate(double x) const;

  std::vector<double> edges_;
  Array nodes_;
  Array weights_;
};

/// A function held as its values on a grid; zero outside it.
struct GridFunction {
  PanelGrid grid;
  Array values;

  [[nodiscard]] double operator()(double x) const { return grid.value_at(x)(values); }
};

/// The edges with each panel cut into `parts` equal ones.
[[nodiscard]] std::vector<double> subdivide(std::span<const double> edges, int parts);

/// The edges with each panel cut into equal ones no wider than `width`.
[[nodiscard]] std::vector<double> limit_width(std::span<const double> edges, double width);

/// Bisects panels until they hold `function` to about `tolerance` times its peak.
[[nodiscard]] GridFunction tabulate(const std::function<double(double)>& function,
                                    std::span<const double> edges, double tolerance);

}  // namespace rapidiff::numerics
