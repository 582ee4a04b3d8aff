#pragma once

#include <vector>

#include "inference/uncertainty/variant.hpp"
#include "rapidiff/inference/minimise.hpp"

namespace rapidiff::inference {

/// Moves the held parameters away from a minimum, as origin + t direction, and minimises over the others.
/// A held parameter that meets its bound stays there while the rest go on.
class Ray {
 public:
  struct Point {
    double t;
    std::vector<double> x;
    double rise;  ///< chi2 less that of the best minimum
    bool converged = true;
  };

  struct Crossing {
    std::vector<double> x;
    bool open;     ///< the ray ended below the level
    bool has_gap;  ///< it was above the level on the way
  };

  /// `direction` is about one standard error long. Its other components guess how the free parameters follow.
  Ray(const Problem& problem, const Minimum& origin, double best_chi2, std::vector<std::size_t> held,
      std::vector<double> direction);

  /// Steps outwards, by about `pace` in sqrt(chi2), until the rise exceeds `top` or the bounds end the ray.
  void walk(double top, double pace);

  /// The outermost point of the walk at which the rise is `level`, which must lie above the origin.
  [[nodiscard]] Crossing crossing(double level);

  [[nodiscard]] const std::vector<Point>& points() const { return points_; }
  [[nodiscard]] bool converged() const { return converged_; }

 private:
  [[nodiscard]] double length() const;
  [[nodiscard]] std::vector<double> guess_at(double t, std::span<const Point> known) const;
  [[nodiscard]] Point solve_at(double t, std::span<const Point> known);

  Variant problem_;
  Bounds bounds_;
  double best_chi2_;
  std::vector<std::size_t> held_;
  std::vector<double> direction_;
  std::vector<Point> points_;
  bool converged_ = true;
};

}  // namespace rapidiff::inference
