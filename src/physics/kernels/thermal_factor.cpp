#include "physics/kernels/thermal_factor.hpp"

#include "numerics/lanes.hpp"

namespace rapidiff::physics {

void ThermalFactor::apply(std::span<double> x) const {
  apply_log(x);
  numerics::exp_each(x);
}

void ThermalFactor::apply_log(std::span<double> x) const {
  if (inverse_nu == 0) return numerics::for_each_node(x.size(), [x](std::size_t i) { x[i] = -x[i]; });
  if (inverse_nu > 1e-4) {
    numerics::for_each_node(x.size(), [x, scale = inverse_nu](std::size_t i) { x[i] = 1 + scale * x[i]; });
    numerics::log_each(x);
    numerics::for_each_node(x.size(), [x, power = -1 / inverse_nu](std::size_t i) { x[i] *= power; });
  } else {
    // The 1 would swallow the digits of x / nu.
    for (double& value : x) value = log(value);
  }
}

}  // namespace rapidiff::physics
