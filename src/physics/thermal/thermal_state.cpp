#include <cmath>

#include "numerics/parallel.hpp"
#include "physics/asymptotic_state.hpp"
#include "physics/thermal/flow_windows.hpp"
#include "rapidiff/numerics/simd.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

/// The Bjorken flow of  F(h, u) = sinh h cosh^2 h cosh u g(kappa cosh h cosh u - kappa).
class ThermalState final : public AsymptoticState {
 public:
  using FactorOf = ThermalFactor (*)(const Parameters&);

  ThermalState(const SourceSpec& spec, FactorOf factor_of)
      : mass_(spec.species.mass),
        cosh_top_(std::cosh(transverse_rapidity_limit(spec.setup.sqrt_s, mass_))),
        factor_of_(factor_of) {}

  void marginal(const Parameters& p, std::span<const double> y, const RapidityProfile& out) const override {
    const Marginal m = integrate_over_h(p, y);
    const std::vector<double> means = m.flow.even_means(m.value);
    const std::vector<double> slopes = m.flow.odd_means(m.by_u);
    const double total = m.flow.total(m.value);
    for (std::size_t j = 0; j < y.size(); ++j) {
      const double log_density = m.flow.log_scale(j) + std::log(means[j] / total);
      if (!out.density.empty()) out.density[j] = std::exp(log_density);
      if (!out.log_density.empty()) out.log_density[j] = log_density;
      if (!out.slope.empty()) out.slope[j] = -slopes[j] / means[j];
    }
  }

  void conditional(const Parameters& p, std::span<const double> h, std::span<const double> y,
                   std::span<double> out) const override {
    constexpr std::size_t operations_per_point = 300;
    const Marginal m = integrate_over_h(p, y);
    const std::vector<double> marginal = m.flow.even_means(m.value);
    numerics::parallel_for(h.size(), operations_per_point * out.size(), [&](std::size_t i) {
      const FlowWindows flow(shape_at(p, h[i]), p[Parameter::y_s], y);
      const std::vector<double> means = flow.even_means(flow.cosh_u());
      const std::span<double> row = out.subspan(i * y.size(), y.size());
      for (std::size_t j = 0; j < y.size(); ++j) row[j] = flow.log_scale(j) - m.flow.log_scale(j);
      numerics::exp_each(row);
      const double phase_space = std::sinh(h[i]) * std::pow(std::cosh(h[i]), 2);
      for (std::size_t j = 0; j < y.size(); ++j) row[j] *= phase_space * means[j] / marginal[j];
    });
  }

  void mean_tanh2_h(const Parameters& p, std::span<const double> y, std::span<double> out) const override {
    const Marginal m = integrate_over_h(p, y);
    const std::vector<double> all = m.flow.even_means(m.value);
    const std::vector<double> weighted = m.flow.even_means(m.tanh2);
    for (std::size_t j = 0; j < y.size(); ++j) out[j] = weighted[j] / all[j];
  }

  [[nodiscard]] solver::PlaneOperator potential(const Parameters& p) const override {
    const auto phase_space = [](double h) -> solver::AxisTerms {
      return {0, -std::log(std::sinh(h)) - 2 * std::log(std::cosh(h)), -1 / std::tanh(h) - 2 * std::tanh(h)};
    };
    return {solver::at_each_point(phase_space),
            solver::at_each_point([](double) { return solver::AxisTerms{}; }),
            [this, p](double h, std::span<const double> y, std::span<solver::PlaneTerms> terms) {
              add_thermal_potential(p, h, y, terms);
            }};
  }

 private:
  /// At the nodes of a flow, over g: the integral of F over h, its slope, and the integral of tanh^2 h F.
  struct Marginal {
    FlowWindows flow;
    std::vector<double> value{}, by_u{}, tanh2{};
  };

  [[nodiscard]] FlowWindows::Shape shape_at(const Parameters& p, double h) const {
    const double kappa = mass_ / p[Parameter::T];
    return {factor_of_(p), kappa * std::cosh(h), kappa, 2};
  }

  // With t = cosh h - 1 the integrand is cosh u (1 + t)^2 g(t / scale), and tanh^2 h (1 + t)^2 = 2 t + t^2.
  [[nodiscard]] Marginal integrate_over_h(const Parameters& p, std::span<const double> y) const {
    FlowWindows::Shape shape = shape_at(p, 0);
    shape.widest_panel = 1.1;  // the result has poles at u = +-i pi / 2
    Marginal m{FlowWindows(shape, p[Parameter::y_s], y)};
    for (std::size_t i = 0; i < m.flow.cosh_u().size(); ++i) {
      const double c = m.flow.cosh_u()[i];
      const double scale = 1 / (shape.kappa * c * shape.g.rate(shape.kappa * (c - 1)));
      const double end = (cosh_top_ - 1) / scale;
      const std::array<double, 3> moments = shape.g.moments(end);
      m.tanh2.push_back(c * scale * scale * (2 * moments[1] + scale * moments[2]));
      m.value.push_back(c * scale * moments[0] + m.tanh2.back());
      const double at_top = cosh_top_ * cosh_top_ * cosh_top_ * std::exp(shape.g.log(end));
      m.by_u.push_back(m.flow.sinh_u()[i] * (at_top - 1 - 2 * m.value.back() / c));
    }
    return m;
  }

  void add_thermal_potential(const Parameters& p, double h, std::span<const double> y,
                             std::span<solver::PlaneTerms> terms) const {
    const FlowWindows::Shape shape = shape_at(p, h);
    const FlowWindows flow(shape, p[Parameter::y_s], y);
    const std::vector<double>& c = flow.cosh_u();
    std::vector<double> by_log_a(c.size());
    std::vector<double> by_u(c.size());
    for (std::size_t i = 0; i < c.size(); ++i) {
      const double fall = shape.a * c[i] * shape.g.rate(shape.a * c[i] - shape.kappa);
      by_log_a[i] = -fall * c[i];
      by_u[i] = flow.sinh_u()[i] * (1 - fall);
    }
    const std::vector<double> means = flow.even_means(c);
    const std::vector<double> means_by_log_a = flow.even_means(by_log_a);
    const std::vector<double> means_by_y = flow.odd_means(by_u);
    const double tanh_h = std::tanh(h);
    for (std::size_t j = 0; j < y.size(); ++j) {
      terms[j].potential -= flow.log_scale(j) + std::log(means[j]);
      terms[j].slope_x -= tanh_h * means_by_log_a[j] / means[j];
      terms[j].slope_y -= means_by_y[j] / means[j];
    }
  }

  double mass_;
  double cosh_top_;
  FactorOf factor_of_;
};

}  // namespace

std::shared_ptr<const AsymptoticState> make_maxwell_juettner_state(const SourceSpec& spec) {
  return std::make_shared<ThermalState>(spec, [](const Parameters&) { return ThermalFactor{}; });
}

std::shared_ptr<const AsymptoticState> make_hagedorn_state(const SourceSpec& spec) {
  return std::make_shared<ThermalState>(
      spec, [](const Parameters& p) { return ThermalFactor{-1 / p[Parameter::hagedorn_n]}; });
}

}  // namespace rapidiff::physics
