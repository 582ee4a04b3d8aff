// The Maxwell-Juettner marginal in y, averaged over the shifts of a Bjorken flow (J. D. Bjorken, Phys. Rev. D
// 27 (1983) 140; A. Rizzi and G. Wolschin, arXiv:2408.12532). With kappa = m / T and z = kappa cosh u:
//   f_eq(y) = mean over |u - (y - y_eq)| < y_s of (1 + 2/z + 2/z^2) exp(-z) / (2 K_2(kappa))

#include <cmath>

#include "physics/catalogue.hpp"
#include "physics/kernels/tuned_plateau.hpp"
#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {
namespace {

class Plateau final : public BjorkenShape {
 public:
  explicit Plateau(const Context& context)
      : BjorkenShape(context, {Parameter::T}), mass_(context.species.mass) {}

  void profile(const Parameters& p, std::span<const double> y, const RapidityProfile& out) const override {
    write_profile([&](double at) { return density(p, at); }, y, out);
  }

 private:
  [[nodiscard]] double density(const Parameters& p, double y) const {
    const double kappa = mass_ / p[Parameter::T];
    const auto [shifts, weights] = numerics::composite_rule(numerics::linspace(-1, 1, 101), 8);
    double mean = 0;
    for (std::size_t i = 0; i < shifts.size(); ++i) {
      const double z = kappa * std::cosh(y - centre(p) + shifts[i] * p[Parameter::y_s]);
      mean += weights[i] / 2 * (1 + 2 / z + 2 / (z * z)) * std::exp(-z);
    }
    return mean / (2 * std::cyl_bessel_k(2, kappa));
  }

  double mass_;
};

std::shared_ptr<const Shape> make_plateau(const Context& context) {
  return context.plain ? make<Shape, Plateau>(context) : make<Shape, TunedPlateau>(context);
}

}  // namespace

Entry plateau_shape() {
  return {"plateau",
          make_plateau,
          {{Parameter::T, "T", "T", "GeV", "temperature of the asymptotic state", ranges::positive,
            Default{.same_as = Parameter::T_hat}},
           {Parameter::y_s, "y_s", "y_s", "1", "largest rapidity of the Bjorken flow; 0 means no flow",
            Range{0, ranges::rapidity.max, true, true}, Default{.beam_rapidity = true}}}};
}

}  // namespace rapidiff::physics
