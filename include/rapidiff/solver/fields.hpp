#pragma once

#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::solver {

/// The equation  df/dt = d/dy [D (f' + Phi' f)]  with no flux through the ends, sampled at a grid's nodes.
/// The same type holds the derivative of the fields by a parameter; there an empty array means no change.
struct Fields {
  numerics::Array initial;      ///< f at time 0, in any normalisation
  numerics::Array equilibrium;  ///< exp(-Phi) in any normalisation; read by the polynomial method
  numerics::Array slope;        ///< Phi'; read by the elements method
  numerics::Array diffusivity;  ///< D
  double time = 0;
};

}  // namespace rapidiff::solver
