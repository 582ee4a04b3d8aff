#include <cmath>

#include "physics/asymptotic/thermal.hpp"
#include "physics/kernels/thermal_integrals.hpp"

namespace rapidiff::physics {
namespace {

class TunedThermal final : public ThermalShape, public AsymptoticState {
 public:
  using ThermalShape::ThermalShape;

  [[nodiscard]] const Shape& shape() const override { return *this; }

  void profile(const Parameters& p, std::span<const double> y, const RapidityProfile& out) const override {
    thermal_marginal(fluid(p), centred(p, y), out);
  }

  // The bins take the same steps for their derivatives, and so find the tables of the expansion ready.
  [[nodiscard]] Tabulation tabulate(std::span<const double> y, Form form) const override {
    return Tabulation::by_forward_differences(y.size(), ThermalShape::varied(), values_at(y, form));
  }

  void conditional(const Parameters& p, std::span<const double> h, std::span<const double> y,
                   std::span<double> out) const override {
    thermal_conditional(fluid(p), h, centred(p, y), out);
  }

  void log_conditional(const Parameters& p, std::span<const double> h, std::span<const double> y,
                       std::span<double> out) const override {
    thermal_log_conditional(fluid(p), h, centred(p, y), out);
  }

  [[nodiscard]] std::vector<double> transverse_edges(const Parameters& /*p*/) const override {
    return graded_transverse_edges(h_end_);
  }

  void mean_tanh2_h(const Parameters& p, std::span<const double> y, std::span<double> out) const override {
    thermal_mean_tanh2_h(fluid(p), centred(p, y), out);
  }

  [[nodiscard]] double temperature(const Parameters& p) const override { return p[Parameter::T]; }

  [[nodiscard]] solver::PlaneOperator potential(const Parameters& p) const override {
    const auto phase_space = [](double h) -> solver::AxisTerms {
      return {0, -std::log(std::sinh(h)) - 2 * std::log(std::cosh(h)), -1 / std::tanh(h) - 2 * std::tanh(h)};
    };
    return {solver::at_each_point(phase_space),
            solver::at_each_point([](double) { return solver::AxisTerms{}; }),
            [this, p](double h, std::span<const double> y, std::span<solver::PlaneTerms> terms) {
              add_thermal_potential(fluid(p), h, centred(p, y), terms);
            }};
  }

 private:
  [[nodiscard]] ThermalFluid fluid(const Parameters& p) const {
    return {mass_,
            p[Parameter::T],
            hagedorn_ ? -1 / p[Parameter::hagedorn_n] : 0,
            p[Parameter::y_s],
            p[flow_.beta_s],
            p[flow_.flow_n],
            std::cosh(h_end_)};
  }
};

}  // namespace

std::shared_ptr<const AsymptoticState> make_tuned_thermal(const Context& context, bool hagedorn) {
  return std::make_shared<TunedThermal>(context, hagedorn);
}

}  // namespace rapidiff::physics
