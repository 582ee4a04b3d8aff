#include "physics/kernels/saturation_states.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

Declaration declaration(const Thicknesses& thicknesses, std::optional<Nucleus> only) {
  Declaration declared{{Parameter::Q0sq, Parameter::lambda, thicknesses.ids[only.value_or(projectile)]},
                       !only && thicknesses.equal};
  if (!only && thicknesses.ids[target] != thicknesses.ids[projectile])
    declared.parameters.push_back(thicknesses.ids[target]);
  return declared;
}

}  // namespace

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

SaturationState::SaturationState(const Context& context, std::optional<Nucleus> only)
    : InitialState(context, declaration({context.fixed, context.varied}, only)),
      saturation_{context.species.mass, 2 * nucleon_mass * std::sinh(beam_rapidity(context.setup.sqrt_s)),
                  context.setup.sqrt_s / 2},
      thicknesses_(context.fixed, context.varied),
      y_limit_(rapidity_limit(context.setup.sqrt_s, context.species.mass)) {}

Saturations SaturationState::saturations(const Parameters& p) const {
  Saturations nuclei{saturation_, saturation_};
  for (const Nucleus k : {projectile, target}) {
    nuclei[k].thickness = p[thicknesses_.ids[k]];
    nuclei[k].Q0sq = p[Parameter::Q0sq];
    nuclei[k].lambda = p[Parameter::lambda];
    nuclei[k].log_scale = std::log(nuclei[k].at_unit_mT(0));
  }
  return nuclei;
}

void SaturationState::marginal(const Parameters& p, std::span<const double> y, std::span<double> rows) const {
  constexpr std::size_t operations_per_node = 4000;
  const Saturations nuclei = saturations(p);
  const std::size_t n = y.size();
  const auto derivative = [this](const Integral& f0, Parameter id) {
    if (id == Parameter::Q0sq) return f0.by_Q0sq;
    if (id == Parameter::lambda) return f0.by_lambda;
    double sum = 0;
    for (const Nucleus k : {projectile, target}) sum += id == thicknesses_.ids[k] ? f0.by_thickness[k] : 0;
    return sum;
  };
  numerics::parallel_for(n, operations_per_node * n, [&](std::size_t i) {
    const Integral f0 = integral_over_h(nuclei, y[i]);
    rows[i] = f0.value;
    for (std::size_t k = 0; (k + 1) * n < rows.size(); ++k)
      rows[(k + 1) * n + i] = derivative(f0, varied()[k].id);
  });
}

}  // namespace rapidiff::physics
