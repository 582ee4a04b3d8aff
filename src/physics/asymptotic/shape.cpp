#include "physics/asymptotic/shape.hpp"

#include "physics/catalogue.hpp"

namespace rapidiff::physics {
namespace {

Declaration with_flow(const Context& context, std::vector<Parameter> parameters) {
  const Parameter y_eq = parameter_named("y_eq");
  parameters.insert(parameters.end(), {Parameter::y_s, y_eq});
  return {std::move(parameters), context.fixed[y_eq] == 0};
}

}  // namespace

void write_profile(const std::function<double(double)>& density, std::span<const double> y,
                   const RapidityProfile& out) {
  constexpr double step = 1e-5;
  for (std::size_t i = 0; i < y.size(); ++i) {
    if (!out.density.empty()) out.density[i] = density(y[i]);
    if (!out.log_density.empty()) out.log_density[i] = std::log(density(y[i]));
    if (!out.slope.empty()) out.slope[i] = std::log(density(y[i] - step) / density(y[i] + step)) / (2 * step);
  }
}

Tabulation::Fill Shape::values_at(std::span<const double> y, Form form) const {
  return [this, form, y = std::vector(y.begin(), y.end())](const Parameters& p, std::span<double> row) {
    profile(p, y, form == Form::density ? RapidityProfile{.density = row} : RapidityProfile{.slope = row});
  };
}

Tabulation Shape::tabulate(std::span<const double> y, Form form) const {
  return Tabulation::by_differences(y.size(), varied(), values_at(y, form));
}

BjorkenShape::BjorkenShape(const Context& context, std::vector<Parameter> others)
    : Shape(context, with_flow(context, std::move(others))), y_eq_(parameter_named("y_eq")) {}

std::vector<double> BjorkenShape::centred(const Parameters& p, std::span<const double> y) const {
  std::vector<double> u(y.begin(), y.end());
  for (double& at : u) at -= centre(p);
  return u;
}

}  // namespace rapidiff::physics
