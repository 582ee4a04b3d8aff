// A Gaussian in y. Its drift is linear, as in the analytic model (G. Wolschin, Eur. Phys. J. A 5 (1999) 85).

#include "physics/asymptotic/formula_shape.hpp"
#include "physics/catalogue.hpp"

namespace rapidiff::physics {
namespace {

constexpr std::string_view potential = "((y - y_eq) / sigma_eq)^2 / 2";

std::shared_ptr<const Shape> make_gaussian(const Context& context) {
  return std::make_shared<FormulaShape>(numerics::Expression::parse(potential), context);
}

}  // namespace

Entry gaussian_shape() {
  return {
      "gaussian",
      make_gaussian,
      {{unnumbered, "sigma_eq", R"(\sigma_\mathrm{eq})", "1",
        "standard deviation in rapidity of the Gaussian asymptotic state", ranges::positive, no_default}}};
}

}  // namespace rapidiff::physics
