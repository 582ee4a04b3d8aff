#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "numerics/simd_levels.hpp"
#include "physics/comparisons.hpp"
#include "physics/direct_integration.hpp"
#include "physics/evolution/component.hpp"
#include "physics/published.hpp"
#include "physics/yields/transverse_interpolation.hpp"
#include "rapidiff/physics/kinematics.hpp"
#include "rapidiff/physics/source_solution.hpp"

namespace rapidiff::physics {
namespace {

using enum Parameter;

/// One species in a thermal state, and that state by its definition.
struct ThermalCase {
  Setup setup;
  Parameters p = published_row();

  ThermalCase(const char* state, int species, double temperature, double flow, double sqrt_s = 200)
      : setup(lead_collision(Method::elements, sqrt_s)) {
    setup.asymptotic = state;
    setup.species = {default_species()[species]};
    setup.species[0].fraction = 1;
    p[T] = temperature;
    p[y_s] = flow;
    p[hagedorn_n] = -6.5;
    p = with_defaults(p, setup);
  }

  [[nodiscard]] Component component() const {
    return {setup, setup.species[0], source_term(setup, Source::gg), p};
  }
  [[nodiscard]] double mass() const { return setup.species[0].mass; }
  [[nodiscard]] double top() const { return transverse_rapidity_limit(setup.sqrt_s, mass()); }

  [[nodiscard]] double at_rest(double h, double y) const {
    const double x = mass() / p[T] * (1 - std::cosh(h) * std::cosh(y));
    const double n = p[hagedorn_n];
    return std::sinh(h) * std::pow(std::cosh(h), 2) * std::cosh(y) *
           (setup.asymptotic == "hagedorn" ? std::pow(1 + x / n, n) : std::exp(x));
  }
  [[nodiscard]] double density(double h, double y) const {
    if (p[y_s] == 0) return at_rest(h, y);
    return integral(even_panels(y - p[y_s], y + p[y_s], 16), [&](double u) { return at_rest(h, u); }) /
           (2 * p[y_s]);
  }
  [[nodiscard]] double in_y(double y) const {
    return integral(even_panels(0, top(), 20), [&](double h) { return density(h, y); });
  }
  [[nodiscard]] double norm() const {
    return integral(even_panels(-9, 9, 24), [&](double y) {
      return integral(even_panels(0, top(), 20), [&](double h) { return at_rest(h, y); });
    });
  }
};

const std::vector<ThermalCase>& thermal_cases() {
  static const std::vector<ThermalCase> cases{{"maxwell-juttner", 0, 0.3, 0},
                                              {"maxwell-juttner", 2, 0.4, 2.5},
                                              {"hagedorn", 1, 0.15, 0},
                                              {"hagedorn", 0, 0.15, 2.5}};
  return cases;
}

TEST(ThermalState, MaxwellJuettnerMarginalsHaveTheirClosedForms) {
  const std::vector y{0.0, 0.3, 1.0, 2.5};
  const std::vector pT{0.01, 0.3, 2.0, 6.0};
  for (const auto& [species, temperature] : {std::pair{0, 1.0}, {0, 0.156}, {2, 0.1}}) {
    for (const double flow : {0.0, 2.0}) {
      const ThermalCase c("maxwell-juttner", species, temperature, flow, 2760);
      const AsymptoticMarginals found =
          asymptotic_marginals(c.setup, c.setup.species[0], Source::gg, c.p, y, pT);
      const double kappa = c.mass() / temperature;
      const double K2 = std::cyl_bessel_k(2, kappa);
      const auto f_Y = [&](double at) {
        const double z = kappa * std::cosh(at);
        return (1 + 2 / z + 2 / (z * z)) * std::exp(-z) / (2 * K2);
      };
      for (std::size_t i = 0; i < y.size(); ++i) {
        const double expected =
            flow == 0 ? f_Y(y[i]) : integral(even_panels(y[i] - flow, y[i] + flow, 20), f_Y) / (2 * flow);
        EXPECT_NEAR(found.f_y[i] / expected, 1, 1e-9);
        const double h = std::asinh(pT[i] / c.mass());
        const double f_H = kappa / K2 * std::sinh(h) * std::pow(std::cosh(h), 2) *
                           std::cyl_bessel_k(1, kappa * std::cosh(h));
        EXPECT_NEAR(found.f_pT[i] * c.mass() * std::cosh(h) / f_H, 1, 1e-5) << pT[i] << ' ' << flow;
      }
    }
  }
}

TEST(ThermalState, MaxwellJuettnerIsNeverWiderThanIsotropicLight) {
  const std::vector y{0.0, std::acosh(std::numbers::sqrt2)};
  double ratio = 0;
  for (const double temperature : {0.01, 0.1, 1.0, 10.0}) {
    const ThermalCase c("maxwell-juttner", 0, temperature, 0, 2760);
    const std::vector<double> f =
        asymptotic_marginals(c.setup, c.setup.species[0], Source::gg, c.p, y, {}).f_y;
    ratio = f[1] / f[0];
    EXPECT_LT(ratio, 0.5);
  }
  EXPECT_NEAR(ratio, 0.5, 1e-5);
}

TEST(ThermalState, MarginalAndConditionalFollowTheDefinition) {
  const std::vector h{0.05, 1.0, 2.5};
  for (const ThermalCase& c : thermal_cases()) {
    const Component component = c.component();
    const AsymptoticState& state = component.state();
    const double norm = c.norm();
    for (const double y : {-2.9, 0.0, 1.1, 2.5}) {
      SCOPED_TRACE(c.setup.asymptotic + " at y = " + std::to_string(y));
      double density = 0;
      double slope = 0;
      double tanh2 = 0;
      std::vector<double> conditional(h.size());
      state.shape().profile(c.p, {&y, 1}, {{&density, 1}, {&slope, 1}});
      state.mean_tanh2_h(c.p, {&y, 1}, {&tanh2, 1});
      state.conditional(c.p, h, {&y, 1}, conditional);
      const double total = c.in_y(y);
      EXPECT_NEAR(density * norm / total, 1, 1e-8);
      EXPECT_NEAR(slope, std::log(c.in_y(y - 1e-5) / c.in_y(y + 1e-5)) / 2e-5, 1e-6);
      const auto weighted = [&](double at) { return std::pow(std::tanh(at), 2) * c.density(at, y); };
      EXPECT_NEAR(tanh2, integral(even_panels(0, c.top(), 20), weighted) / total, 1e-8);
      for (std::size_t i = 0; i < h.size(); ++i)
        EXPECT_NEAR(conditional[i] * total / c.density(h[i], y), 1, 1e-8);
    }
  }
}

TEST(ThermalState, PotentialInThePlaneFollowsTheDefinition) {
  constexpr double step = 1e-5;
  for (const ThermalCase& c : thermal_cases()) {
    const Component component = c.component();
    const AsymptoticState& state = component.state();
    const solver::PlaneOperator plane = state.potential(c.p);
    for (const auto& [h, y] : {std::pair{0.05, 0.2}, {1.5, -2.0}, {2.5, 3.0}}) {
      const solver::AxisTerms along_h = plane.along_x({&h, 1})[0];
      solver::PlaneTerms terms{.potential = along_h.potential, .slope_x = along_h.slope};
      plane.coupling(h, {&y, 1}, {&terms, 1});
      EXPECT_NEAR(terms.potential, -std::log(c.density(h, y)), 1e-8);
      EXPECT_NEAR(terms.slope_x, std::log(c.density(h - step, y) / c.density(h + step, y)) / (2 * step),
                  1e-5);
      EXPECT_NEAR(terms.slope_y, std::log(c.density(h, y - step) / c.density(h, y + step)) / (2 * step),
                  1e-5);
    }
  }
}

TEST(ThermalState, LongTimeGivesItsYieldsInOneDimensionAndInTwo) {
  const std::vector<Bin> bins{{Observable::dN_deta, {2.5, 3}},
                              {Observable::d2N_deta_dpT, {0, 0.8}, {0.1, 0.3}},
                              {Observable::d2N_deta_dpT, {1, 1.5}, {1.5, 2}}};
  for (ThermalCase c : thermal_cases()) {
    std::vector<double> expected;
    const double norm = c.norm();
    for (const Bin& bin : bins) {
      const auto in_slice = [&](double h) {
        const auto y_at = [&](double eta) { return rapidity(eta, c.mass() * std::sinh(h), c.mass()); };
        return integral(even_panels(y_at(bin.rapidity.lo), y_at(bin.rapidity.hi), 1),
                        [&](double y) { return c.density(h, y); });
      };
      const double lo = std::asinh(bin.pT.lo / c.mass());
      const double hi = std::min(std::asinh(bin.pT.hi / c.mass()), c.top());
      const double area = bin.rapidity.width() * (is_per_pT(bin.observable) ? bin.pT.width() : 1);
      expected.push_back(c.p[N] *
                         integral(even_panels(lo, hi, is_per_pT(bin.observable) ? 2 : 30), in_slice) /
                         (norm * area));
    }
    c.p[alpha] = 0;
    c.p[D_dt] = 100;
    c.p[rho] = 0.5;
    for (const auto& [transverse, tolerance] : {std::pair{HUGE_VAL, 1e-6}, {100.0, 1e-4}}) {
      c.p[Dperp_dt] = transverse;
      const std::vector<double> found = yields_of(c.setup, bins, c.p);
      for (std::size_t i = 0; i < bins.size(); ++i)
        EXPECT_NEAR(found[i] / expected[i], 1, tolerance)
            << c.setup.asymptotic << ' ' << transverse << ' ' << i;
    }
  }
}

TEST(ThermalState, JacobianMatchesCentralDifferencesWithEachInstructionSet) {
  const std::vector<Bin> bins{{Observable::dN_deta, {2.5, 3}},
                              {Observable::dN_dy, {0.5, 0.5}},
                              {Observable::d2N_deta_dpT, {1, 1.5}, {1.5, 2}}};
  for (const char* state : {"maxwell-juttner", "hagedorn"}) {
    ThermalCase c(state, 1, 0.2, 3);
    const Parameter beta_s = find_parameter("beta_s").value();
    c.p[beta_s] = 0.6;
    const std::vector<Varied> varied{{D_dt}, {T}, {y_s}, {beta_s}};
    const std::vector<double> x{c.p[D_dt], c.p[T], c.p[y_s], c.p[beta_s]};
    const std::vector<double> usual = yields_of(c.setup, bins, c.p);
    numerics::at_each_simd_level([&] {
      YieldModel model(c.setup, bins, {&c.p, 1}, varied);
      const auto [yields, derivatives] =
          jacobian_and_differences(model, bins.size(), x, [](double at) { return 1e-4 * at; });
      EXPECT_LT(largest_relative_gap(yields, usual), 1e-6) << state;
      for (std::size_t k = 0; k < x.size(); ++k) {
        for (std::size_t i = 0; i < bins.size(); ++i) {
          EXPECT_NEAR(derivatives[k].jacobian[i], derivatives[k].difference[i], 1e-4 * yields[i] / x[k])
              << state << ' ' << info(varied[k].parameter).name << ' ' << i;
        }
      }
    });
  }
}

TEST(TransverseInterpolation, MeetsItsToleranceFromFewSamplesAndNoticesASharperFunction) {
  constexpr std::size_t columns = 8;
  const auto with_bend = [](double width) {
    return [width](std::span<const double> h, std::span<double> rows) {
      for (std::size_t i = 0; i < rows.size(); ++i)
        rows[i] = -std::hypot(width, h[i / columns] - 0.5 * static_cast<double>(i % columns));
    };
  };
  const auto rows_at = [&](std::span<const double> h, double width) {
    std::vector<double> rows(h.size() * columns);
    with_bend(width)(h, rows);
    return rows;
  };
  const std::vector<double> nodes = numerics::linspace(0, 9, 1000);
  const TransverseInterpolation interpolation(nodes, columns, with_bend(1), 1e-8);
  EXPECT_LT(interpolation.samples().size(), nodes.size() / 5);
  const std::vector<double> samples = rows_at(interpolation.samples(), 1);
  const std::vector<double> exact = rows_at(nodes, 1);
  std::array<double, columns> found{};
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    interpolation.at_node(i, samples, 0, found);
    for (std::size_t j = 0; j < columns; ++j) ASSERT_NEAR(found[j], exact[i * columns + j], 1e-8) << nodes[i];
  }
  EXPECT_TRUE(interpolation.resolves(samples, 1e-8));
  EXPECT_FALSE(interpolation.resolves(rows_at(interpolation.samples(), 0.1), 1e-8));
}

}  // namespace
}  // namespace rapidiff::physics
