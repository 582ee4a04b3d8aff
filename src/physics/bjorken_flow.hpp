#pragma once

#include <span>

namespace rapidiff::physics {

/// Where to write an asymptotic marginal in y. Empty spans are skipped.
struct RapidityProfile {
  std::span<double> density{};      ///< f_eq, normalised to 1
  std::span<double> slope{};        ///< Phi' = -f_eq' / f_eq; finite where f_eq underflows
  std::span<double> log_density{};  ///< ln f_eq; finite there too
  std::span<double> density_by_T{};
  std::span<double> slope_by_T{};
};

/// The Maxwell-Juettner marginal in y, averaged over shifts in [-y_s, y_s]. Allocates nothing.
void bjorken_flow(double mass, double T, double y_s, std::span<const double> y, const RapidityProfile& out);

}  // namespace rapidiff::physics
