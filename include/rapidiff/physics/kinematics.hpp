#pragma once

#include <cmath>

namespace rapidiff::physics {

inline constexpr double nucleon_mass = 0.9383;  ///< GeV

/// y_b = acosh(sqrt(s) / 2 m_N).
[[nodiscard]] inline double beam_rapidity(double sqrt_s) { return std::acosh(sqrt_s / (2 * nucleon_mass)); }

/// sinh y = (pT / mT) sinh eta.
[[nodiscard]] inline double rapidity(double eta, double pT, double mass) {
  return std::asinh(pT / std::hypot(pT, mass) * std::sinh(eta));
}

/// E = mT - m, in a form that does not cancel at small pT.
[[nodiscard]] inline double transverse_energy(double pT, double mass) {
  return pT * pT / (std::hypot(pT, mass) + mass);
}

/// The end of the domain in h = asinh(pT / m), at pT = sqrt(s) / 2.
[[nodiscard]] inline double transverse_rapidity_limit(double sqrt_s, double mass) {
  return std::asinh(sqrt_s / (2 * mass));
}

/// The rapidity at which a hadron with pT = 0 takes a nucleon's whole momentum, x = 1.
[[nodiscard]] inline double rapidity_limit(double sqrt_s, double mass) {
  return std::log(2 * nucleon_mass * std::sinh(beam_rapidity(sqrt_s)) / mass);
}

}  // namespace rapidiff::physics
