// The solver is not told where a formula has a kink, a jump, a zero or a narrow peak. The reference is.

#include <gtest/gtest.h>

#include <cmath>

#include "physics/components.hpp"
#include "physics/finite_volumes.hpp"
#include "rapidiff/numerics/largest.hpp"

namespace rapidiff::physics {
namespace {

enum class Within { diffusivity, potential, initial };

/// Something at u = y - place = 0, whose size is `w`.
struct Irregularity {
  const char* name;
  Within within;
  const char* text;  ///< the diffusivity, a term of the potential, or a factor of f0
  double (*value)(double u, double w);
  double power = 0;  ///< of a zero of the diffusivity
};

void PrintTo(const Irregularity& each, std::ostream* out) { *out << each.text; }

double bell(double u, double w) { return std::exp(-u * u / (w * w)); }

// clang-format off
const std::vector<Irregularity> irregularities{
  {"kink_in_D", Within::diffusivity, "0.3 + w + abs(u)", [](double u, double w) { return 0.3 + w + std::abs(u); }},
  {"jump_in_D", Within::diffusivity, "0.2 + w + step(u)", [](double u, double w) { return (u > 0 ? 1.2 : 0.2) + w; }},
  {"root_zero_in_D", Within::diffusivity, "(1 + w) * sqrt(abs(u))", [](double u, double w) { return (1 + w) * std::sqrt(std::abs(u)); }, 0.5},
  {"nearly_simple_zero_in_D", Within::diffusivity, "(1 + w) * abs(u)^0.9", [](double u, double w) { return (1 + w) * std::pow(std::abs(u), 0.9); }, 0.9},
  {"simple_zero_in_D", Within::diffusivity, "(1 + w) * abs(u)", [](double u, double w) { return (1 + w) * std::abs(u); }, 1},
  {"double_zero_in_D", Within::diffusivity, "(1 + w) * tanh(u)^2", [](double u, double w) { return (1 + w) * std::pow(std::tanh(u), 2); }, 2},
  {"peak_in_D", Within::diffusivity, "1 + 20 * exp(-(u / w)^2)", [](double u, double w) { return 1 + 20 * bell(u, w); }},
  {"dip_in_D", Within::diffusivity, "1 - 0.95 * exp(-(u / w)^2)", [](double u, double w) { return 1 - 0.95 * bell(u, w); }},
  {"kink_in_the_potential", Within::potential, "(0.7 + w) * abs(u)", [](double u, double w) { return (0.7 + w) * std::abs(u); }},
  {"cliff_in_the_potential", Within::potential, "erf(u / w)", [](double u, double w) { return std::erf(u / w); }},
  {"barrier_in_the_potential", Within::potential, "3 * exp(-(u / w)^2)", [](double u, double w) { return 3 * bell(u, w); }},
  {"well_in_the_potential", Within::potential, "-3 * exp(-(u / w)^2)", [](double u, double w) { return -3 * bell(u, w); }},
  {"kink_in_f0", Within::initial, "w + max(u, 0)", [](double u, double w) { return w + std::max(u, 0.0); }},
  {"jump_in_f0", Within::initial, "w + step(u)", [](double u, double w) { return (u > 0 ? 1 : 0) + w; }},
  {"zero_in_f0", Within::initial, "abs(u)^(0.5 + w)", [](double u, double w) { return std::pow(std::abs(u), 0.5 + w); }},
  {"peak_in_f0", Within::initial, "1 + 100 * exp(-(u / w)^2)", [](double u, double w) { return 1 + 100 * bell(u, w); }},
};
// clang-format on

const std::vector<double> bin_edges{-4, -2.5, -1.5, -0.5, 0, 0.5, 1.5, 2.5, 4};

/// The values of `place`, `w` and D_dt.
using Point = std::vector<double>;

class IrregularFormula : public testing::TestWithParam<Irregularity> {
 protected:
  /// Its yields are the shares of the particles between bin_edges.
  static YieldModel model_at(const Point& x) {
    const auto with = [](Within role, const char* usual, const char* operation) {
      const std::string own =
          GetParam().within == role ? operation + ("(" + std::string(GetParam().text) + ")") : "";
      return Choice{
          "formula",
          numerics::Expression::parse(usual + own).with({{"u", numerics::Expression::parse("y - place")}})};
    };
    physics::Setup setup = lead_collision(Method::elements, 200);
    setup.species = {lone_kaon()};
    setup.own_parameters = {"place", "w"};
    setup.central = {with(Within::initial, "exp(-(y - 0.4)^2 / 2)", "*"),
                     "product",
                     with(Within::potential, "y^2 / 4", "+"),
                     {"gfps"},
                     with(Within::diffusivity, "1", "*")};
    const Parameters p =
        with_values(setup, published_row(), {{"N", 1}, {"place", x[0]}, {"w", x[1]}, {"D_dt", x[2]}});
    std::vector<Bin> bins;
    for (std::size_t i = 1; i < bin_edges.size(); ++i) {
      bins.push_back({Observable::dN_dy, {bin_edges[i - 1], bin_edges[i]}});
      bins.back().factor = bins.back().rapidity.width();
    }
    const std::vector<Varied> varied{
        {*find_parameter(setup, "place")}, {*find_parameter(setup, "w")}, {Parameter::D_dt}};
    return {setup, bins, {&p, 1}, varied};
  }

  static std::vector<double> reference(const Point& x, int cells) {
    const Irregularity& odd = GetParam();
    const auto own = [&](Within role, double y, double otherwise) {
      return odd.within == role ? odd.value(y - x[0], x[1]) : otherwise;
    };
    FiniteVolumes volumes{[&](double y) { return own(Within::diffusivity, y, 1); },
                          [&](double y) { return y * y / 4 + own(Within::potential, y, 0); },
                          [&](double y) { return bell(y - 0.4, std::sqrt(2)) * own(Within::initial, y, 1); },
                          x[2], numerics::linspace(-11, 11, 45)};
    volumes.breaks.push_back(x[0]);
    for (double u = 1; u > 1e-6; u /= 2) volumes.breaks.insert(volumes.breaks.end(), {x[0] - u, x[0] + u});
    std::sort(volumes.breaks.begin(), volumes.breaks.end());
    if (odd.power > 0) volumes.zero = {x[0], odd.power};
    return volumes.shares(bin_edges, cells);
  }

  static Point drawn(Draws& draw) {
    return {draw.uniform(-2, 2), draw.logarithmic(1e-3, 0.1), draw.logarithmic(0.02, 3)};
  }
  static Draws seeded(unsigned seed) {
    for (const char letter : std::string(GetParam().name)) seed = 31 * seed + letter;
    return Draws(seed);
  }
};

// Every other model is made as for a fit: at one point, and then adapted to another.
TEST_P(IrregularFormula, MeetsTheToleranceAndEstimatesItsErrorHonestly) {
  Draws draw = seeded(1);
  for (int trial = 0; trial < Draws::count(4); ++trial) {
    const Point x = drawn(draw);
    SCOPED_TRACE("place, w, D_dt = " + testing::PrintToString(x) + ", trial " + std::to_string(trial));
    YieldModel model = model_at(trial % 2 == 0 ? x : drawn(draw));
    model.adapt(x);
    std::vector<double> found(bin_edges.size() - 1);
    model.evaluate(x, found);
    const Accuracy accuracy = model.accuracy(x);
    EXPECT_TRUE(accuracy.tolerance_met) << accuracy.f_error;
    const std::vector<double> exact = reference(x, 16);
    const std::vector<double> rougher = reference(x, 10);
    const auto worst = [&](const std::vector<double>& shares, double share_of_estimate) {
      return numerics::largest(exact.size(), [&](std::size_t i) {
        return std::abs(shares[i] - exact[i]) - share_of_estimate * accuracy.yield_error[i];
      });
    };
    ASSERT_LT(worst(rougher, 0), 1e-9) << "the reference has not converged";
    EXPECT_LT(worst(found, 0), 1e-8);
    EXPECT_LT(worst(found, 0), accuracy.f_error + 1e-9);
    EXPECT_LT(worst(found, 1), 1e-9);
  }
}

TEST_P(IrregularFormula, HasTheDerivativesByItsPlaceAndSize) {
  Draws draw = seeded(2);
  for (int trial = 0; trial < Draws::count(2); ++trial) {
    const Point x = drawn(draw);
    SCOPED_TRACE("place, w, D_dt = " + testing::PrintToString(x));
    const std::size_t n = bin_edges.size() - 1;
    std::vector<double> yields(n), jacobian(n * x.size());
    model_at(x).evaluate(x, yields, jacobian);
    for (std::size_t k = 0; k < 2; ++k) {
      const double step = k == 0 ? 1e-4 : 1e-3 * x[1];
      Point moved = x;
      moved[k] = x[k] + step;
      std::vector<double> exact = reference(moved, 8);
      moved[k] = x[k] - step;
      const std::vector<double> below = reference(moved, 8);
      for (std::size_t i = 0; i < n; ++i) exact[i] = (exact[i] - below[i]) / (2 * step);
      const double largest = numerics::largest(n, [&](std::size_t i) { return std::abs(exact[i]); });
      const double gap =
          numerics::largest(n, [&](std::size_t i) { return std::abs(jacobian[k * n + i] - exact[i]); });
      EXPECT_LT(gap / largest, 1e-3) << "by " << (k == 0 ? "place" : "w") << ", of " << largest;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Sweep, IrregularFormula, testing::ValuesIn(irregularities),
                         [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace rapidiff::physics
