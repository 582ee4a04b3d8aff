#pragma once

// The formulas of initial/gluon.cpp and initial/valence.cpp, with their kinks in closed form.

#include <array>
#include <memory>

#include "physics/initial/initial_state.hpp"
#include "physics/nuclei.hpp"

namespace rapidiff::physics {

[[nodiscard]] std::shared_ptr<const InitialState> make_tuned_gluon(const Context& context);
/// `direction` is 1 for the forward source, and -1 for the backward one.
[[nodiscard]] std::shared_ptr<const InitialState> make_tuned_valence(const Context& context, int direction);

/// The saturation scale of initial/saturation.hpp, for x = mT exp(y) / beam_momentum.
struct Saturation {
  /// Qs^2 = at_unit_mT(y) mT^-lambda.
  [[nodiscard]] double at_unit_mT(double y) const;
  /// The pT at which pT^2 = factor Qs^2.
  [[nodiscard]] double crossing(double y, double factor = 1) const;
  /// The pT at which x reaches 1 at y or -y; 0 if it is above 1 already.
  [[nodiscard]] double kinematic_limit(double y) const;

  double mass;
  double beam_momentum;  ///< 2 m_N sinh y_b
  double highest_pT;     ///< sqrt(s) / 2, where every state ends
  double thickness = 0;
  double Q0sq = 0;
  double lambda = 0;
  double log_scale = 0;  ///< ln at_unit_mT(0)
};

/// By Nucleus. The target's is taken at -y.
using Saturations = std::array<Saturation, 2>;

/// What the two states share.
class SaturationState : public InitialState {
 public:
  /// It reads the thickness of `only` one nucleus, or else of both alike.
  SaturationState(const Context& context, std::optional<Nucleus> only);

  [[nodiscard]] Outline outline(const Parameters& /*p*/) const final { return {{-y_limit_, y_limit_}}; }
  [[nodiscard]] bool is_broad() const final { return true; }
  [[nodiscard]] bool has_pT() const final { return true; }
  void marginal(const Parameters& p, std::span<const double> y, std::span<double> rows) const final;

 protected:
  struct Integral {
    double value = 0;
    double by_Q0sq = 0;
    double by_lambda = 0;
    std::array<double, 2> by_thickness{};
  };
  [[nodiscard]] virtual Integral integral_over_h(const Saturations& nuclei, double y) const = 0;
  [[nodiscard]] Saturations saturations(const Parameters& p) const;

 private:
  Saturation saturation_;
  Thicknesses thicknesses_;
  double y_limit_;
};

}  // namespace rapidiff::physics
