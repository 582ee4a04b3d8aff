#include "physics/initial/saturation.hpp"

#include "physics/catalogue.hpp"
#include "physics/nuclei.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {

numerics::Expression in_partons(const numerics::Expression& formula, const Context& context, int direction) {
  using numerics::Expression;
  const Expression fraction = Expression::parse("mT * exp(sign * y) / (2 * m_N * sinh(y_b))");
  const Expression scale_squared = Expression::parse("thickness * Q0sq * x^-lambda");

  const auto x = [&](int sign) {
    return fraction.with({{"sign", Expression(sign)}, {"m_N", Expression(nucleon_mass)}});
  };
  const auto Qs2 = [&, thicknesses = Thicknesses(context.fixed, context.varied)](int sign) {
    const std::string name(info(thicknesses.ids[sign > 0 ? projectile : target]).name);
    return scale_squared.with({{"x", x(sign)}, {"thickness", Expression::variable(name)}});
  };
  return formula.with(
      {{"x_1", x(direction)}, {"x_2", x(-direction)}, {"Qs2_1", Qs2(direction)}, {"Qs2_2", Qs2(-direction)}});
}

std::vector<ParameterInfo> saturation_parameters() {
  return {
      {Parameter::Q0sq, "Q0sq", "Q_0^2", "GeV^2",
       "normalisation of the saturation scale, Qs^2 = thickness Q0sq x^-lambda", ranges::positive,
       Default{0.2025}},
      {Parameter::lambda, "lambda", R"(\lambda)", "1",
       "exponent with which Qs^2 grows at small momentum fraction x", Range{0, 1, true, true}, Default{0.2}}};
}

}  // namespace rapidiff::physics
