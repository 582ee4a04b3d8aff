// The formula of initial/gluon.cpp, integrated over pT piece by piece between its kinks.

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

#include "numerics/lanes.hpp"
#include "physics/kernels/gluon_moments.hpp"
#include "physics/kernels/saturation_states.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

constexpr int gluon_order = 8;

/// (1 - x+)^4 (1 - x-)^4, from x+- = x exp(+-y).
double large_x_suppression(double x, double two_cosh_y) {
  const double product = 1 - x * two_cosh_y + x * x;
  return product * product * product * product;
}

/// The integral of pT dpT (1 - x+)^4 (1 - x-)^4 (mT^-lambda / pT^2)^dilute, and the same times ln mT.
/// `dilute` counts the gluons above their saturation scale. Panels in ln pT keep clear of the poles at mT =
/// 0.
std::array<double, 2> dilute_integral(const Saturation& s, double two_cosh_y, double lo, double hi,
                                      int dilute) {
  if (!(lo < hi)) return {0, 0};
  constexpr int most_panels = 24;
  const numerics::Rule& rule = numerics::gauss_legendre(gluon_order);
  const double start = std::log(lo);
  const double length = std::log(hi / lo);
  const int panels = static_cast<int>(std::clamp(std::ceil(length / 0.8), 1.0, 1.0 * most_panels));
  const double half = length / (2 * panels);
  const std::size_t n = panels * gluon_order;
  alignas(64) std::array<double, most_panels * gluon_order> pT2, mT, log_mT, power;
  for (int k = 0; k < panels; ++k) {
    for (int q = 0; q < gluon_order; ++q)
      pT2[k * gluon_order + q] = 2 * (start + half * (2 * k + 1 + rule.nodes[q]));
  }
  numerics::exp_each({pT2.data(), n});
  numerics::for_each_node(n, [&](std::size_t i) { log_mT[i] = mT[i] = std::sqrt(pT2[i] + s.mass * s.mass); });
  numerics::log_each({log_mT.data(), n});
  numerics::for_each_node(n, [&](std::size_t i) { power[i] = -dilute * s.lambda * log_mT[i]; });
  numerics::exp_each({power.data(), n});
  numerics::for_each_node(n, [&, dilute, per_mT = 1 / s.beam_momentum](std::size_t i) {
    power[i] *= large_x_suppression(mT[i] * per_mT, two_cosh_y) / (dilute == 2 ? pT2[i] : 1);
  });
  std::array<double, 2> sums{};
  for (std::size_t i = 0; i < n; ++i) {
    const double term = half * rule.weights[i % gluon_order] * power[i];
    sums = {sums[0] + term, sums[1] + term * log_mT[i]};
  }
  return sums;
}

/// Below both saturation scales the integrand is a polynomial in mT.
double saturated_integral(const Saturation& s, double two_cosh_y, double hi) {
  const numerics::Rule& rule = numerics::gauss_legendre(gluon_order);
  const double half = transverse_energy(hi, s.mass) / 2;
  double sum = 0;
  for (int q = 0; q < gluon_order; ++q) {
    const double mT = s.mass + half * (1 + rule.nodes[q]);
    sum += half * rule.weights[q] * mT * large_x_suppression(mT / s.beam_momentum, two_cosh_y);
  }
  return sum;
}

/// The nucleus whose gluon has the lower saturation scale at y.
Nucleus thinner_at(const Saturations& nuclei, double y) {
  const double excess = nuclei[projectile].log_scale - nuclei[target].log_scale;
  return excess <= 2 * nuclei[projectile].lambda * y ? projectile : target;
}

/// The pT at which each gluon leaves saturation, and at which the state ends. `thin` is taken at y.
std::array<double, 3> gluon_breaks(const Saturation& thin, const Saturation& thick, double y) {
  const double top = std::min(thin.kinematic_limit(y), thin.highest_pT);
  return {std::min(thin.crossing(y), top), std::min(thick.crossing(-y), top), top};
}

class GluonSource final : public SaturationState {
 public:
  explicit GluonSource(const Context& context)
      : SaturationState(context, {}),
        tabulated_(!contains(varied(), Parameter::lambda) && (contains(varied(), thickness_of(projectile)) ||
                                                              contains(varied(), thickness_of(target)))) {}

  /// Where the two scales are equal, the third derivative jumps.
  [[nodiscard]] std::optional<double> kink(const Parameters& p) const override {
    const auto [forward, backward] = saturations(p);
    if (is_even() || forward.lambda == 0) return {};
    return (forward.log_scale - backward.log_scale) / (2 * forward.lambda);
  }

  void density(const Parameters& p, std::span<const double> h, std::span<const double> y,
               std::span<double> out) const override {
    const auto [s, other] = saturations(p);
    std::vector<std::array<double, 4>> columns;
    for (const double at : y)
      columns.push_back({s.at_unit_mT(at), other.at_unit_mT(-at), 2 * std::cosh(at), s.kinematic_limit(at)});
    for (std::size_t i = 0; i < h.size(); ++i) {
      const double pT = s.mass * std::sinh(h[i]);
      const double mT = s.mass * std::cosh(h[i]);
      const double dilution = std::pow(mT, -s.lambda) / (pT * pT);
      for (std::size_t j = 0; j < y.size(); ++j) {
        const auto& [forward, backward, two_cosh_y, top] = columns[j];
        const double gluons = std::min(1.0, forward * dilution) * std::min(1.0, backward * dilution);
        out[i * y.size() + j] =
            pT < top ? pT * mT * gluons * large_x_suppression(mT / s.beam_momentum, two_cosh_y) : 0;
      }
    }
  }

  // The integrand is continuous, so the moving limits add nothing to the derivatives.
  [[nodiscard]] Integral integral_over_h(const Saturations& nuclei, double y) const override {
    const Nucleus thin = thinner_at(nuclei, y);
    const Saturation& s = nuclei[thin];
    const Saturation& thick = nuclei[1 - thin];
    const double top = std::min(s.kinematic_limit(y), s.highest_pT);
    if (top == 0) return {};
    const double a = thin == projectile ? y : -y;
    const double two_cosh_y = 2 * std::cosh(a);
    const auto with_derivatives = [&](double saturated, double one, double two, double by_lambda) {
      Integral f0{saturated + one + two, (one + 2 * two) / s.Q0sq, by_lambda};
      f0.by_thickness[thin] = (one + two) / s.thickness;
      f0.by_thickness[1 - thin] = two / thick.thickness;
      return f0;
    };
    if (tabulated_) {
      std::call_once(once_, [&] { moments_ = std::make_unique<GluonMoments>(s); });
      const double first = s.log_scale - s.lambda * a;
      const double second = thick.log_scale + s.lambda * a;
      const double end = 2 * std::log(top) + s.lambda / 2 * std::log(top * top + s.mass * s.mass);
      if (const auto parts =
              moments_->integrals(two_cosh_y, std::min(first, end), std::min(second, end), end)) {
        const auto [saturated, one, two] = *parts;
        return with_derivatives(saturated, std::exp(first) * one, std::exp(first + second) * two, NAN);
      }
    }
    const double log_beam = std::log(s.beam_momentum);
    const auto [first, second, last] = gluon_breaks(s, thick, a);
    const double one_scale = s.at_unit_mT(a);
    const double two_scales = one_scale * thick.at_unit_mT(-a);
    const auto [one, one_log] = dilute_integral(s, two_cosh_y, first, second, 1);
    const auto [two, two_log] = dilute_integral(s, two_cosh_y, second, last, 2);
    return with_derivatives(
        saturated_integral(s, two_cosh_y, first), one_scale * one, two_scales * two,
        one_scale * ((log_beam - a) * one - one_log) + 2 * two_scales * (log_beam * two - two_log));
  }

  [[nodiscard]] std::vector<double> breaks(const Parameters& p, double y) const override {
    const Saturations nuclei = saturations(p);
    const Nucleus thin = thinner_at(nuclei, y);
    std::vector<double> h;
    for (const double pT : gluon_breaks(nuclei[thin], nuclei[1 - thin], thin == projectile ? y : -y))
      h.push_back(std::asinh(pT / nuclei[thin].mass));
    h.erase(std::unique(h.begin(), h.end()), h.end());
    return h;
  }

 private:
  bool tabulated_;  ///< a thickness is fitted, so that the table of moments repays its making
  mutable std::once_flag once_;
  mutable std::unique_ptr<const GluonMoments> moments_;
};

}  // namespace

std::shared_ptr<const InitialState> make_tuned_gluon(const Context& context) {
  return std::make_shared<GluonSource>(context);
}

}  // namespace rapidiff::physics
