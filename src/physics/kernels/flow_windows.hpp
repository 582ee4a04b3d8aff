#pragma once

#include <functional>
#include <span>
#include <vector>

#include "physics/kernels/thermal_factor.hpp"

namespace rapidiff::physics {

/// Quadratures for Bjorken flow: at each y, the mean over u in [y - y_s, y + y_s] of a smooth function times
/// g(a cosh u - kappa) R(u). They follow the fall of g, so they are as accurate in its far tail as on its
/// plateau. The factor R is optional, and must not rise much with u.
/// The windows that hold u = 0 all read one integral from 0 to u, which is a polynomial on each of a few
/// panels. Every other window has Gauss points of its own.
class FlowWindows {
 public:
  struct Shape {
    ThermalFactor g;
    double a;
    double kappa;
    double widest_panel;  ///< in u, as the other factor allows
    double beta_s;        ///< of the transverse expansion that R stands for
  };
  /// ln R at some u.
  using LogRatio = std::function<std::vector<double>(std::span<const double> u)>;

  /// Keeps cosh^2 u finite, whatever the temperature. The functions count as zero beyond it.
  static constexpr double farthest_u = 300;

  FlowWindows(double y_s, std::span<const double> y);

  /// Chooses the nodes. The methods below refer to the latest call, whose storage the next one takes over.
  void plan(const Shape& shape, const LogRatio& log_R = {});

  /// The nodes, all at u >= 0.
  [[nodiscard]] const std::vector<double>& u() const { return u_; }
  [[nodiscard]] const std::vector<double>& cosh_u() const { return cosh_u_; }
  [[nodiscard]] const std::vector<double>& sinh_u() const { return sinh_u_; }

  /// The means of a function that is given at the nodes, each over exp(log_scale + log_ratio).
  [[nodiscard]] std::vector<double> even_means(std::span<const double> values);
  [[nodiscard]] std::vector<double> odd_means(std::span<const double> values);
  /// ln g at the point of window j where it is largest.
  [[nodiscard]] double log_scale(std::size_t j) const { return pieces_[piece_of_[j]].log_scale; }
  /// ln R at the same point. It is kept apart, since in the far tail ln g would swallow its digits.
  [[nodiscard]] double log_ratio(std::size_t j) const { return pieces_[piece_of_[j]].log_ratio; }

 private:
  /// The nodes from `first` to `end`, which cover the u from `start` on. Piece 0 is the shared one.
  struct Piece {
    std::size_t first;
    std::size_t end;
    double start;
    double cosh_start;
    double log_scale;
    double log_ratio = 0;
  };

  [[nodiscard]] double steepness_at(double cosh_u) const;
  void plan_levels();
  void plan_panels(double start, double cosh_start, double length, std::vector<double>& edges) const;
  void add_shared_nodes(double length);
  void add_own_piece(double start, double length);
  void close_piece(double start, double cosh_start);
  void weigh_nodes();
  void weigh_by_ratio(const LogRatio& log_R);
  void integrate_from_zero(std::span<const double> values);
  [[nodiscard]] std::vector<double> means(std::span<const double> values, double parity);

  double y_s_;
  std::vector<double> y_;
  std::vector<std::size_t> inside_, outside_;  ///< the windows that hold u = 0, and the others
  std::vector<double> ends_;                   ///< for inside_: all y_s + |y|, and then all y_s - |y|
  std::vector<std::size_t> piece_of_;          ///< for each y

  Shape shape_{};
  std::vector<double> levels_;  ///< the panels end where the argument of g has grown by these
  double pole_distance_ = 1;    ///< from the real axis of u, over its pi / 2 without expansion
  std::vector<double> shared_edges_;
  std::vector<double> u_, cosh_u_, sinh_u_, weights_;
  std::vector<Piece> pieces_;
  std::vector<double> edges_, factors_, series_, powers_, from_zero_;  ///< workspace
};

}  // namespace rapidiff::physics
