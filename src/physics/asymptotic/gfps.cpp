// The generalised Fokker-Planck solution (GFPS), as in A. Rizzi and G. Wolschin, arXiv:2408.12532.
// It is a density in E = mT - m, exponential below E = b and a power law above; dE/dpT = pT / mT.

#include "physics/asymptotic/formula_spectrum.hpp"
#include "physics/catalogue.hpp"
#include "physics/kernels/gfps_rows.hpp"

namespace rapidiff::physics {
namespace {

const numerics::Expression& gfps_dN_dpT() {
  static const numerics::Expression formula = numerics::Expression::parse(
      "pT / mT * (1 + ((mT - m) / b)^(cd / c))^-c * exp(-b / T_hat * atan((mT - m) / b))");
  return formula;
}

class TunedGfps final : public FormulaSpectrum {
 public:
  explicit TunedGfps(const Context& context)
      : FormulaSpectrum(gfps_dN_dpT(), context), mass_(context.species.mass) {}

  [[nodiscard]] Tabulation tabulate(std::span<const double> pT) const override {
    return {pT.size(), varied(), GfpsRows(mass_, pT, varied())};
  }
  [[nodiscard]] std::optional<TransverseScales> scales(const Parameters& p) const override {
    // The nodes grow with the sharpness, and would fill the memory. At this one a panel spans under 1 % in
    // pT.
    constexpr double sharpest = 500;
    return TransverseScales{p[Parameter::T_hat], std::min(p[Parameter::cd] / p[Parameter::c], sharpest)};
  }
  [[nodiscard]] Landmarks landmarks(const Parameters& /*p*/, Interval /*range*/) const override { return {}; }

 private:
  double mass_;
};

std::shared_ptr<const Spectrum> make_gfps(const Context& context) {
  if (context.plain) return std::make_shared<FormulaSpectrum>(gfps_dN_dpT(), context);
  return make<Spectrum, TunedGfps>(context);
}

}  // namespace

Entry gfps_spectrum() {
  using enum Parameter;
  using ranges::positive;
  return {"gfps",
          make_gfps,
          {{T_hat, "T_hat", R"(\hat{T})", "GeV",
            "inverse slope at low pT of the generalised Fokker-Planck (GFPS) spectrum", positive, no_default},
           {b, "b", "b", "GeV", "transverse kinetic energy at which the GFPS spectrum turns into a power law",
            positive, no_default},
           {cd, "cd", "cd", "1", "exponent of the GFPS spectrum's power-law tail", positive, no_default},
           {c, "c", "c", "1", "smoothness of the GFPS spectrum's transition to the power law", positive,
            Default{5.0}}}};
}

}  // namespace rapidiff::physics
