#pragma once

#include <span>

#include "physics/asymptotic/shape.hpp"
#include "rapidiff/solver/plane_problem.hpp"

namespace rapidiff::physics {

/// One species in a Maxwell-Juettner or Hagedorn state, with transverse expansion and Bjorken flow.
struct ThermalFluid {
  double mass;
  double T;
  double inverse_nu;  ///< 0 for Maxwell-Juettner, else -1 / hagedorn_n
  double y_s;
  double beta_s;
  double flow_n;
  double cosh_top;  ///< cosh h at pT = sqrt(s) / 2, where the state ends

  bool operator==(const ThermalFluid&) const = default;
};

/// Writes the density, its logarithm and the slope of f_eq(y).
void thermal_marginal(const ThermalFluid& fluid, std::span<const double> y, const RapidityProfile& out);

/// f_eq(h | y), with one row for each h.
void thermal_conditional(const ThermalFluid& fluid, std::span<const double> h, std::span<const double> y,
                         std::span<double> out);

/// The logarithm of f_eq(h | y) / sinh h, which is smooth in h, and finite where f_eq underflows.
void thermal_log_conditional(const ThermalFluid& fluid, std::span<const double> h, std::span<const double> y,
                             std::span<double> out);

/// The mean of tanh^2 h over f_eq(h | y).
void thermal_mean_tanh2_h(const ThermalFluid& fluid, std::span<const double> y, std::span<double> out);

/// Adds Phi = -ln f_eq(h, y) and its slopes, but for the normalisation and the phase space sinh h cosh^2 h.
void add_thermal_potential(const ThermalFluid& fluid, double h, std::span<const double> y,
                           std::span<solver::PlaneTerms> terms);

}  // namespace rapidiff::physics
