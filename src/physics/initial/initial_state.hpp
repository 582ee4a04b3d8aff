#pragma once

#include <optional>
#include <span>
#include <vector>

#include "physics/ingredient.hpp"

namespace rapidiff::physics {

/// Particles at one rapidity. With none but a change of their number, it is the derivative of a moving jump.
struct PointMass {
  double y = 0;
  double particles = 0;
  std::vector<double> particles_by{};  ///< the derivatives by each varied parameter; empty for none
  std::vector<double> y_by{};
};

/// Where an initial state lies in y.
struct Outline {
  /// They cover its support, and a polynomial of degree 7 holds it on each panel. A point source has none.
  std::vector<double> edges;
  std::vector<PointMass> points{};
};

/// A source's distribution at time 0, not normalised.
class InitialState : public Ingredient {
 public:
  using Ingredient::Ingredient;

  [[nodiscard]] virtual Outline outline(const Parameters& p) const = 0;

  /// Promises that any mesh sees all of it, and that its support never moves. Its outline then needs only the
  /// ends of the support, and it is sampled instead of projected.
  [[nodiscard]] virtual bool is_broad() const { return false; }

  /// A point at which dN/dy of a broad state is not smooth, and which a mesh need not have as an edge.
  [[nodiscard]] virtual std::optional<double> kink(const Parameters& /*p*/) const { return {}; }

  /// dN/dy in the first row and, if `rows` has room, its derivative by each varied parameter.
  virtual void marginal(const Parameters& p, std::span<const double> y, std::span<double> rows) const = 0;

  /// If not, it starts with the transverse spectrum of the asymptotic state, and needs neither of the next
  /// two.
  [[nodiscard]] virtual bool has_pT() const { return false; }

  /// f0(h, y), with one row for each h.
  virtual void density(const Parameters& /*p*/, std::span<const double> /*h*/, std::span<const double> /*y*/,
                       std::span<double> /*out*/) const {}

  /// The ascending h between which f0(h, y) is smooth.
  [[nodiscard]] virtual std::vector<double> breaks(const Parameters& /*p*/, double /*y*/) const { return {}; }

  [[nodiscard]] virtual Cause fault(const Parameters& /*p*/) const { return {}; }
};

}  // namespace rapidiff::physics
