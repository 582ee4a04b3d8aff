// All particles at one transverse momentum pT0. The analytic model goes from y to eta in this way, with a
// mean m / pT in the Jacobian (G. Wolschin, Eur. Phys. J. A 5 (1999) 85).

#include <algorithm>

#include "physics/asymptotic/spectrum.hpp"
#include "physics/catalogue.hpp"

namespace rapidiff::physics {
namespace {

class FixedSpectrum final : public Spectrum {
 public:
  explicit FixedSpectrum(const Context& context)
      : Spectrum(context, {{parameter_named("pT0")}, true}), highest_pT_(context.setup.sqrt_s / 2) {}

  [[nodiscard]] std::optional<double> single_pT(const Parameters& p) const override { return p[pT0_]; }

  [[nodiscard]] Landmarks landmarks(const Parameters& p, Interval /*range*/) const override {
    return {{p[pT0_], true}};
  }

  /// The weight of the one pT.
  void logarithm(const Parameters& /*p*/, std::span<const double> /*pT*/, std::span<double> value,
                 std::span<double> slope) const override {
    std::fill(value.begin(), value.end(), 0.0);
    std::fill(slope.begin(), slope.end(), 0.0);
  }

  [[nodiscard]] Cause fault(const Parameters& p, bool /*as_potential*/) const override {
    if (p[pT0_] <= highest_pT_) return {};
    return "pT0 = " + number_text(p[pT0_]) + " GeV is above sqrt_s / 2; if it is in MeV, write the unit";
  }

 private:
  Parameter pT0_ = parameter_named("pT0");
  double highest_pT_;
};

}  // namespace

Entry fixed_spectrum() {
  return {"fixed",
          make<Spectrum, FixedSpectrum>,
          {{unnumbered, "pT0", "p_{T0}", "GeV",
            "transverse momentum of every particle in the spectrum `fixed`", ranges::positive, no_default}}};
}

}  // namespace rapidiff::physics
