// A diffusivity with a bump or a dip at mid-rapidity (A. Rizzi and G. Wolschin, arXiv:2408.12532):
//   D_yy / D_dt = 1 + alpha exp(-(y - y_eq)^2 / width)

#include "physics/catalogue.hpp"
#include "physics/diffusion/diffusivity.hpp"

namespace rapidiff::physics {
namespace {

// In this form it keeps its digits beside the zero that alpha = -1 gives.
const numerics::Expression& bump() {
  static const auto formula =
      numerics::Expression::parse("(1 + alpha) + alpha * expm1(-(y - y_eq)^2 / width)");
  return formula;
}

class Bump final : public Diffusivity {
 public:
  explicit Bump(const Context& context) : Diffusivity(bump(), context), plain_(context.plain) {}

  [[nodiscard]] Landmarks landmarks(const Parameters& p, Interval range) const override {
    if (plain_) return Diffusivity::landmarks(p, range);
    if (p[y_eq_] < range.lo || p[y_eq_] > range.hi) return {};
    return {{.x = p[y_eq_], .minimum = p[Parameter::alpha] < 0, .broad = p[Parameter::width] >= 1}};
  }

 private:
  bool plain_;
  Parameter y_eq_ = parameter_named("y_eq");
};

}  // namespace

Entry bump_diffusivity() {
  return {"bump",
          make<Diffusivity, Bump>,
          {{Parameter::alpha, "alpha", R"(\alpha)", "1",
            "relative height of the diffusivity's bump at mid-rapidity; negative for a dip",
            Range{-1, longest_time, true, true}, Default{0.0}},
           {Parameter::width, "width", "w", "1",
            "width parameter of the diffusivity's bump, whose shape is exp(-y^2/width)", ranges::positive,
            Default{.beam_rapidity = true}}}};
}

}  // namespace rapidiff::physics
