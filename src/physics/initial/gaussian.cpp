// A Gaussian in y, or a point source if it has no width: the initial states of the analytic model
// (G. Wolschin, Eur. Phys. J. A 5 (1999) 85).

#include <algorithm>

#include "physics/catalogue.hpp"
#include "physics/initial/formula.hpp"
#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {
namespace {

constexpr std::string_view dN_dy = "exp(-((y - y0) / sigma0)^2 / 2)";

/// Below this width rounding blurs the Gaussian more than its variance, 1e-10, sets it apart from a point.
constexpr double point_width = 1e-5;

class Gaussian final : public InitialState {
 public:
  explicit Gaussian(const Context& context)
      : InitialState(context, {{parameter_named("y0"), parameter_named("sigma0")},
                               context.fixed[parameter_named("y0")] == 0}),
        formula_(numerics::Expression::parse(dN_dy), context) {}

  [[nodiscard]] Outline outline(const Parameters& p) const override {
    // 1e-13 of it lies beyond 7.5 sigma, and panels of 0.4 sigma hold it to 1e-10.
    if (p[sigma0_] >= point_width)
      return {numerics::linspace(p[y0_] - 7.5 * p[sigma0_], p[y0_] + 7.5 * p[sigma0_], 39)};
    PointMass point{p[y0_], 1};
    for (const Freedom& by : varied()) point.y_by.push_back(by.id == y0_ ? 1 : 0);
    return {{}, {point}};
  }

  void marginal(const Parameters& p, std::span<const double> y, std::span<double> rows) const override {
    if (p[sigma0_] < point_width) return std::fill(rows.begin(), rows.end(), 0.0);
    formula_.along(Formula::Axis::y, y)(p, rows);
  }

 private:
  Formula formula_;
  Parameter y0_ = parameter_named("y0");
  Parameter sigma0_ = parameter_named("sigma0");
};

}  // namespace

Entry gaussian_state() {
  return {"gaussian",
          make<InitialState, Gaussian>,
          {{unnumbered, "y0", "y_0", "1", "mean rapidity of the Gaussian initial state", ranges::rapidity,
            Default{0.0}},
           {unnumbered, "sigma0", R"(\sigma_0)", "1",
            "standard deviation in rapidity of the Gaussian initial state; 0 is a point source",
            Range{0, 50, true, true}, Default{0.0}}}};
}

}  // namespace rapidiff::physics
