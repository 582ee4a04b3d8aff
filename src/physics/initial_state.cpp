#include "physics/initial_state.hpp"

#include <algorithm>
#include <cmath>

#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {

Saturation::Saturation(const SourceSpec& spec)
    : mass(spec.species.mass),
      beam_momentum(2 * nucleon_mass * std::sinh(beam_rapidity(spec.setup.sqrt_s))),
      highest_pT(spec.setup.sqrt_s / 2),
      thickness(std::cbrt(spec.setup.A)) {}

Saturation Saturation::at(const Parameters& p) const {
  Saturation copy = *this;
  copy.Q0sq = p[Parameter::Q0sq];
  copy.lambda = p[Parameter::lambda];
  return copy;
}

double Saturation::at_unit_mT(double y) const {
  return thickness * Q0sq * std::exp(lambda * (std::log(beam_momentum) - y));
}

// Newton's method in u = ln pT^2, where the slope lies between 1 and 1.5.
double Saturation::crossing(double y, double factor) const {
  const double target = std::log(factor * at_unit_mT(y));
  double u = target / (1 + lambda / 2);
  for (int iteration = 0; iteration < 8; ++iteration) {
    const double pT2 = std::exp(u);
    const double mT2 = pT2 + mass * mass;
    const double step = (u + lambda / 2 * std::log(mT2) - target) / (1 + lambda / 2 * pT2 / mT2);
    u -= step;
    if (std::abs(step) < 1e-6) break;
  }
  return std::exp(u / 2);
}

double Saturation::kinematic_limit(double y) const {
  const double mT = beam_momentum * std::exp(-std::abs(y));
  return std::sqrt(std::max(0.0, (mT - mass) * (mT + mass)));
}

std::shared_ptr<const InitialState> make_initial_state(const SourceSpec& spec) {
  return spec.source == Source::gg ? make_gluon_source(spec) : make_valence_source(spec);
}

}  // namespace rapidiff::physics
