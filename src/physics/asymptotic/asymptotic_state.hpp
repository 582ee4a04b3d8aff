#pragma once

#include <memory>
#include <span>
#include <vector>

#include "physics/asymptotic/shape.hpp"
#include "physics/asymptotic/spectrum.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/solver/plane_problem.hpp"

namespace rapidiff::physics {

/// The f_eq(h, y) of one species. Several threads may use it at once.
class AsymptoticState {
 public:
  virtual ~AsymptoticState() = default;

  /// The marginal in y.
  [[nodiscard]] virtual const Shape& shape() const = 0;
  /// Null unless f_eq is a product. The shape then declares all the parameters.
  [[nodiscard]] virtual const Spectrum* spectrum() const { return nullptr; }
  [[nodiscard]] std::vector<const Ingredient*> parts() const;
  [[nodiscard]] Freedoms varied() const;

  /// The density f_eq(h | y), normalised up to pT = sqrt(s)/2, with one row for each h.
  virtual void conditional(const Parameters& p, std::span<const double> h, std::span<const double> y,
                           std::span<double> out) const = 0;

  /// The logarithm of that over sinh h. The bins interpolate it in h, unless the state is a product. A state
  /// that underflows should override it.
  virtual void log_conditional(const Parameters& p, std::span<const double> h, std::span<const double> y,
                               std::span<double> out) const;

  /// Panels in h on which Gauss's rule integrates f_eq(h | y); a single h if all particles have it.
  [[nodiscard]] virtual std::vector<double> transverse_edges(const Parameters& p) const = 0;

  /// The mean of tanh^2 h over f_eq(h | y).
  virtual void mean_tanh2_h(const Parameters& p, std::span<const double> y, std::span<double> out) const = 0;

  /// The slope parameter of f_eq(h | y) in the bulk, in GeV.
  [[nodiscard]] virtual double temperature(const Parameters& p) const = 0;

  /// Phi(h, y) for a finite Dperp_dt, with h as x and no diffusivities. It must have no coupling if f_eq is a
  /// product, and may refer to this object.
  [[nodiscard]] virtual solver::PlaneOperator potential(const Parameters& p) const = 0;
};

/// One shape in y times one spectrum in pT.
[[nodiscard]] std::shared_ptr<const AsymptoticState> make_product_state(
    std::shared_ptr<const Shape> shape, std::shared_ptr<const Spectrum> spectrum, const Context& context);

/// From 0 to `end`, graded towards h = 0, where a spectrum may have a cusp or a cold state lie.
[[nodiscard]] std::vector<double> graded_transverse_edges(double end);

/// The quadrature on AsymptoticState::transverse_edges().
[[nodiscard]] numerics::Rule transverse_rule(std::span<const double> edges);

}  // namespace rapidiff::physics
