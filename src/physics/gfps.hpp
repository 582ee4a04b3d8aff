#pragma once

#include <array>
#include <span>

#include "rapidiff/numerics/simd.hpp"
#include "rapidiff/physics/parameters.hpp"

// The generalised Fokker-Planck solution (GFPS), a density in E = mT - m:
//   g(E) = [1 + (E/b)^d]^-c exp(-(b / T_hat) atan(E/b)),   d = cd / c.

namespace rapidiff::physics {

inline constexpr std::array gfps_parameters{Parameter::T_hat, Parameter::b, Parameter::cd, Parameter::c};

/// ln g(E), not normalised, and its derivative by E.
[[nodiscard]] double gfps_log_shape(const Parameters& p, double E);
[[nodiscard]] double gfps_log_slope(const Parameters& p, double E);

/// The normalised density in pT at fixed nodes, and its derivatives, without allocating.
class GfpsSampler {
 public:
  /// The first norm_weights.size() nodes, with those weights, integrate over all pT.
  GfpsSampler(double mass, std::span<const double> pT, std::span<const double> norm_weights);

  /// The length of a row: the number of nodes, padded.
  [[nodiscard]] std::size_t size() const { return energy_.size(); }

  /// Writes the density to the first row of `out`, and its derivative by each of `by` to the rows after it.
  void sample(const Parameters& p, std::span<const Parameter> by, std::span<double> out);

 private:
  void log_derivative(const Parameters& p, Parameter by, std::span<double> out) const;

  numerics::Array energy_, log_energy_, jacobian_, norm_weights_;
  numerics::Array power_, log_base_, angle_;
};

}  // namespace rapidiff::physics
