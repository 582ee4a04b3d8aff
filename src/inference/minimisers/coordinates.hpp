#pragma once

#include <span>
#include <vector>

#include "inference/linearisation.hpp"

namespace rapidiff::inference {

/// Coordinates u in which a step of 1 is a large one: ln x for a parameter with a positive range, else x in
/// units of half its range. Scales and exponents trade off as products, so logarithms straighten the valleys.
class Coordinates {
 public:
  Coordinates(const Bounds& bounds, std::span<const double> start);

  [[nodiscard]] const Bounds& bounds() const { return inner_; }
  [[nodiscard]] std::vector<double> from_parameters(std::span<const double> x) const;

  /// A coordinate on its bound gives exactly the parameter's bound.
  void to_parameters(std::span<const double> u, std::span<double> x) const;

  /// d x_k / d u_k.
  [[nodiscard]] double slope(std::span<const double> x, std::size_t k) const {
    return is_logarithmic(k) ? x[k] : unit_[k];
  }

  /// ln det(dx / du) up to a constant: a flat density in x, as a density in u.
  [[nodiscard]] double log_volume(std::span<const double> u) const;

  /// Turns the gradient and normal matrix at x into those by u.
  void transform(std::span<const double> x, Linearisation& local) const;

 private:
  [[nodiscard]] bool is_logarithmic(std::size_t k) const { return unit_[k] == 0; }

  const Bounds& outer_;
  std::vector<double> unit_;
  Bounds inner_;
};

}  // namespace rapidiff::inference
