// The product of the GFPS in h and the Bjorken flow of the Maxwell-Juettner marginal in y.

#include <algorithm>
#include <cmath>

#include "physics/asymptotic_state.hpp"
#include "physics/gfps.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

class GfpsState final : public AsymptoticState {
 public:
  explicit GfpsState(const SourceSpec& spec) : mass_(spec.species.mass) {
    // The GFPS has a cusp at h = 0.
    const double end = transverse_rapidity_limit(spec.setup.sqrt_s, mass_);
    std::vector<double> edges{0};
    for (double h = 1e-4; h < end; h += std::min(2 * h, 0.4)) edges.push_back(h);
    edges.push_back(end);
    rule_ = numerics::composite_rule(edges, 8);
  }

  void marginal(const Parameters& p, std::span<const double> y, const RapidityProfile& out) const override {
    bjorken_flow(mass_, p[Parameter::T], p[Parameter::y_s], y, out);
  }
  [[nodiscard]] bool differentiates_by_T() const override { return true; }

  void conditional(const Parameters& p, std::span<const double> h, std::span<const double> y,
                   std::span<double> out) const override {
    const double norm = moments(p)[0];
    for (std::size_t i = 0; i < h.size(); ++i)
      std::fill_n(&out[i * y.size()], y.size(), shape(p, h[i]) / norm);
  }

  void mean_tanh2_h(const Parameters& p, std::span<const double> /*y*/,
                    std::span<double> out) const override {
    const auto [norm, tanh2] = moments(p);
    std::fill(out.begin(), out.end(), tanh2 / norm);
  }

  [[nodiscard]] solver::PlaneOperator potential(const Parameters& p) const override {
    const auto along_h = [p, mass = mass_](double h) -> solver::AxisTerms {
      const double pT = mass * std::sinh(h);
      const double E = transverse_energy(pT, mass);
      return {0, -std::log(pT) - gfps_log_shape(p, E), -1 / std::tanh(h) - pT * gfps_log_slope(p, E)};
    };
    const auto along_y = [this, p](std::span<const double> y) {
      std::vector<double> slope(y.size());
      std::vector<double> log_density(y.size());
      marginal(p, y, {.slope = slope, .log_density = log_density});
      std::vector<solver::AxisTerms> terms(y.size());
      for (std::size_t j = 0; j < y.size(); ++j) terms[j] = {0, -log_density[j], slope[j]};
      return terms;
    };
    return {solver::at_each_point(along_h), along_y};
  }

 private:
  /// g(E) dE/dh, with dE/dh = pT.
  [[nodiscard]] double shape(const Parameters& p, double h) const {
    const double pT = mass_ * std::sinh(h);
    return pT * std::exp(gfps_log_shape(p, transverse_energy(pT, mass_)));
  }

  /// The integrals of the shape, and of tanh^2 h times it.
  [[nodiscard]] std::array<double, 2> moments(const Parameters& p) const {
    std::array<double, 2> sums{};
    for (std::size_t i = 0; i < rule_.nodes.size(); ++i) {
      const double term = rule_.weights[i] * shape(p, rule_.nodes[i]);
      sums = {sums[0] + term, sums[1] + term * std::pow(std::tanh(rule_.nodes[i]), 2)};
    }
    return sums;
  }

  double mass_;
  numerics::Rule rule_;
};

}  // namespace

std::shared_ptr<const AsymptoticState> make_gfps_state(const SourceSpec& spec) {
  return std::make_shared<GfpsState>(spec);
}

}  // namespace rapidiff::physics
