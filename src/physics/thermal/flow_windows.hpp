#pragma once

#include <array>
#include <span>
#include <vector>

#include "physics/thermal/thermal_factor.hpp"

namespace rapidiff::physics {

/// Quadratures for Bjorken flow: at each y, the mean over u in [y - y_s, y + y_s] of a smooth function times
/// g(a cosh u - kappa). They follow the fall of g, so they are as accurate in its far tail as on its plateau.
class FlowWindows {
 public:
  struct Shape {
    ThermalFactor g;
    double a;
    double kappa;
    double widest_panel;  ///< in u, as the other factor allows
  };

  FlowWindows(const Shape& shape, double y_s, std::span<const double> y);

  /// The nodes, all at u >= 0.
  [[nodiscard]] const std::vector<double>& cosh_u() const { return cosh_u_; }
  [[nodiscard]] const std::vector<double>& sinh_u() const { return sinh_u_; }

  /// The means of a function that is given at the nodes, each over exp(log_scale).
  [[nodiscard]] std::vector<double> even_means(std::span<const double> values) const;
  [[nodiscard]] std::vector<double> odd_means(std::span<const double> values) const;
  /// ln g at the point of window j where it is largest.
  [[nodiscard]] double log_scale(std::size_t j) const { return windows_[j].log_scale; }

  /// The integral of an even function over all u, over g at u = 0.
  [[nodiscard]] double total(std::span<const double> values) const { return 2 * piece_sums(values)[whole_]; }

 private:
  /// A window is one piece on the side of y, and one on the other side if it holds u = 0.
  struct Window {
    std::size_t near;
    std::size_t across;
    double sign;
    double log_scale;
  };
  /// The nodes before `end` that no earlier piece has, and all of the piece `base`.
  struct Piece {
    std::size_t end;
    std::size_t base;
    double cosh_start;
  };
  static constexpr std::size_t empty = 0;

  [[nodiscard]] double steepness_at(double cosh_u) const;
  void plan_panels(double start, double cosh_start, double length, std::vector<double>& edges) const;
  std::size_t add_piece(double start, double length);
  std::size_t add_panels(std::span<const double> edges, double cosh_start, std::size_t base = empty);
  std::size_t add_point(double u, double weight);
  void weigh_nodes();
  [[nodiscard]] std::vector<double> piece_sums(std::span<const double> values) const;

  Shape shape_;
  std::array<double, 3> levels_{};  ///< the panels end where the argument of g has grown by these
  double per_width_ = 1;
  std::size_t whole_ = 0;      ///< the piece that covers all u >= 0
  std::vector<double> edges_;  ///< workspace
  std::vector<double> cosh_u_, sinh_u_, weights_;
  std::vector<Piece> pieces_{{0, empty, 1}};
  std::vector<Window> windows_;
};

}  // namespace rapidiff::physics
