#include "physics/kernels/thermal_integrals.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <thread>

#include "physics/direct_integration.hpp"
#include "physics/draws.hpp"
#include "physics/kernels/blast_wave_integral.hpp"

namespace rapidiff::physics {
namespace {

struct MarginalAt {
  double density = NAN, slope = NAN, log_density = NAN, tanh2_h = NAN;

  MarginalAt(const ThermalFluid& fluid, double y) {
    thermal_marginal(fluid, {&y, 1}, {{&density, 1}, {&slope, 1}, {&log_density, 1}});
    thermal_mean_tanh2_h(fluid, {&y, 1}, {&tanh2_h, 1});
  }
};

solver::PlaneTerms potential_at(const ThermalFluid& fluid, double h, double y) {
  solver::PlaneTerms terms;
  add_thermal_potential(fluid, h, {&y, 1}, {&terms, 1});
  return terms;
}

double conditional_at(const ThermalFluid& fluid, double h, double y) {
  double value = NAN;
  thermal_conditional(fluid, {&h, 1}, {&y, 1}, {&value, 1});
  return value;
}

/// The corners of the range of the parameters, and seeded points within it.
std::vector<ThermalFluid> swept_fluids() {
  std::vector<ThermalFluid> fluids{
      {3, 0.02, 0, 1, 0.99, 0.1, 400},      {3, 0.02, 1 / 3.5, 0, 0.99, 5, 3},
      {0.14, 2, 0, 10, 0.99, 5, 60},        {0.14, 2, 1 / 3.5, 2, 0.99, 0.1, 1e4},
      {0.14, 0.1, 1e-6, 0.01, 0.8, 1, 1e4}, {0.5, 0.15, 0.125, 2.5, 0, 1, 200}};
  Draws draw(2);
  while (fluids.size() < 16) {
    const std::size_t k = fluids.size();
    fluids.push_back({draw.logarithmic(0.14, 3), draw.logarithmic(0.02, 2),
                      k % 2 == 0 ? 0 : 1 / draw.logarithmic(3.5, 100), k % 5 == 0 ? 0 : draw.uniform(0, 10),
                      1 - draw.logarithmic(0.01, 1), draw.logarithmic(0.1, 5), draw.logarithmic(5, 1e4)});
  }
  return fluids;
}

testing::Message described(const ThermalFluid& f) {
  return testing::Message() << "m " << f.mass << ", T " << f.T << ", 1/nu " << f.inverse_nu << ", y_s "
                            << f.y_s << ", beta_s " << f.beta_s << ", flow_n " << f.flow_n << ", top "
                            << f.cosh_top;
}

/// The rapidity at which a particle at rest has the kinetic energy x T.
double rapidity_of(const ThermalFluid& fluid, double x) { return std::acosh(1 + x * fluid.T / fluid.mass); }

TEST(ThermalIntegrals, ExpandingStatesHaveTheirCheckValues) {
  const auto expect_marginal = [](double inverse_nu, const std::vector<double>& expected) {
    const ThermalFluid fluid{0.1396, 0.1, inverse_nu, 1, 0.8, 1, std::hypot(1, 1380 / 0.1396)};
    EXPECT_NEAR(MarginalAt(fluid, 0).density / expected[0], 1, 1e-6);
    EXPECT_NEAR(MarginalAt(fluid, 2).density / expected[1], 1, 1e-6);
  };
  expect_marginal(0, /* reference: maxwell_juttner_flow */ {0.4691753, 0.01541234});
  expect_marginal(0.125, /* reference: hagedorn_flow */ {0.4575014, 0.02124242});
}

// The next tests build on this one: first the state at one u, then its mean over u, then its integral over h.
TEST(ThermalIntegrals, StateWithoutBjorkenFlowFollowsTheDefinition) {
  const numerics::Rule radii = panels_halved_at_ends(12, 24, 9, 10);
  const numerics::Rule angles = panels_halved_at_ends(2, 7, 0, 10);
  const double pi = std::numbers::pi;
  std::vector<double> cos_phi;
  for (const double angle : angles.nodes) cos_phi.push_back(std::cos(pi * angle));
  for (ThermalFluid fluid : swept_fluids()) {
    SCOPED_TRACE(described(fluid));
    fluid.y_s = 0;
    const double rho_s = std::atanh(fluid.beta_s);
    for (const auto& [h, u] : {std::pair{0.02, rapidity_of(fluid, 25)},
                               {0.6 * rho_s, rapidity_of(fluid, 0.2)},
                               {rho_s + rapidity_of(fluid, 20), 0.02},
                               {rapidity_of(fluid, 3), rapidity_of(fluid, 2)}}) {
      const double potential = potential_at(fluid, h, u).potential;
      double sum = 0;
      for (std::size_t i = 0; i < radii.nodes.size(); ++i) {
        const double rho = std::atanh(fluid.beta_s * std::pow(radii.nodes[i], fluid.flow_n));
        const double along = std::cosh(rho) * std::cosh(h) * std::cosh(u);
        const double across = std::sinh(rho) * std::sinh(h);
        for (std::size_t k = 0; k < cos_phi.size(); ++k) {
          const double x = fluid.mass / fluid.T * (1 - along + across * cos_phi[k]);
          const double log_g =
              fluid.inverse_nu == 0 ? x : -std::log1p(-fluid.inverse_nu * x) / fluid.inverse_nu;
          sum += 2 * radii.nodes[i] * radii.weights[i] * angles.weights[k] * std::exp(log_g + potential);
        }
      }
      EXPECT_NEAR(std::cosh(u) * sum, 1, 1e-8) << "h " << h << ", u " << u;
    }
  }
}

TEST(ThermalIntegrals, BjorkenFlowIsTheMeanOverShifts) {
  for (const ThermalFluid& fluid : swept_fluids()) {
    if (fluid.y_s == 0) continue;
    SCOPED_TRACE(described(fluid));
    ThermalFluid unshifted = fluid;
    unshifted.y_s = 0;
    for (const double y : {0.0, -0.95 * fluid.y_s, fluid.y_s + rapidity_of(fluid, 2)}) {
      numerics::Rule u = panels_halved_at_ends(200, 8, 0, 12);
      for (double& node : u.nodes) node = y + fluid.y_s * (2 * node - 1);
      for (const double h : {0.1, std::atanh(fluid.beta_s) + rapidity_of(fluid, 3)}) {
        std::vector<solver::PlaneTerms> terms(u.nodes.size());
        add_thermal_potential(unshifted, h, u.nodes, terms);
        const double potential = potential_at(fluid, h, y).potential;
        double sum = 0;
        for (std::size_t j = 0; j < terms.size(); ++j)
          sum += u.weights[j] * std::exp(potential - terms[j].potential);
        EXPECT_NEAR(sum, 1, 1e-8) << "h " << h << ", y " << y;
      }
    }
  }
}

TEST(ThermalIntegrals, ConditionalIntegratesToOneAndGivesItsMean) {
  const numerics::Rule unit = panels_halved_at_ends(20, 5, 0, 10);
  for (const ThermalFluid& fluid : swept_fluids()) {
    SCOPED_TRACE(described(fluid));
    const double top = std::acosh(fluid.cosh_top);
    std::vector<double> h = unit.nodes;
    for (double& node : h) node *= top;
    const std::vector y{0.0, fluid.y_s + rapidity_of(fluid, 1), -fluid.y_s - rapidity_of(fluid, 200)};
    std::vector<double> rows(h.size() * y.size());
    thermal_conditional(fluid, h, y, rows);
    for (std::size_t j = 0; j < y.size(); ++j) {
      double total = 0;
      double tanh2_h = 0;
      for (std::size_t i = 0; i < h.size(); ++i) {
        const double term = top * unit.weights[i] * rows[i * y.size() + j];
        total += term;
        tanh2_h += term * std::pow(std::tanh(h[i]), 2);
      }
      EXPECT_NEAR(total, 1, 1e-8) << y[j];
      EXPECT_NEAR(MarginalAt(fluid, y[j]).tanh2_h, tanh2_h, 1e-8) << y[j];
    }
  }
}

TEST(ThermalIntegrals, MarginalIsNormalisedAndSharesTheStateWithTheConditional) {
  for (const ThermalFluid& fluid : swept_fluids()) {
    SCOPED_TRACE(described(fluid));
    const numerics::Rule y = even_panels(0, fluid.y_s + 14, 400);
    std::vector<double> density(y.nodes.size());
    thermal_marginal(fluid, y.nodes, {.density = density});
    double total = 0;
    for (std::size_t j = 0; j < density.size(); ++j) total += 2 * y.weights[j] * density[j];
    EXPECT_NEAR(total, 1, 1e-8);

    const auto log_norm = [&](double h, double at) {
      return std::log(std::sinh(h) * std::pow(std::cosh(h), 2) / conditional_at(fluid, h, at)) -
             potential_at(fluid, h, at).potential - MarginalAt(fluid, at).log_density;
    };
    EXPECT_NEAR(log_norm(0.1, fluid.y_s + 0.5), log_norm(1, 0), 1e-10);
  }
}

TEST(ThermalIntegrals, MaxwellJuettnerHasTheBlastWaveSpectrumInsideThePlateau) {
  const std::vector pT{0.05, 0.5, 2.0, 10.0};
  for (const BlastWave& wave :
       {BlastWave{0.14, 0.095, 0.88, 0.7}, {0.94, 0.15, 0.5, 2}, {3, 0.05, 0.99, 0.2}}) {
    std::vector<double> expected(pT.size());
    blast_wave(wave, pT, {.log_density = expected});
    const auto log_ratio = [&](std::size_t i) {
      const double h = std::asinh(pT[i] / wave.mass);
      const ThermalFluid fluid{wave.mass, wave.T, 0, 8, wave.beta_s, wave.flow_n, 1e4};
      return std::log(conditional_at(fluid, h, 0.5) / std::cosh(h)) - expected[i];
    };
    for (std::size_t i = 1; i < pT.size(); ++i) EXPECT_NEAR(log_ratio(i), log_ratio(0), 1e-8) << wave.mass;
  }
}

TEST(ThermalIntegrals, SlopesAgreeWithDifferencesIntoTheFarTails) {
  for (const ThermalFluid& fluid : swept_fluids()) {
    SCOPED_TRACE(described(fluid));
    for (const double y : {0.5 * fluid.y_s, -fluid.y_s - 0.3, fluid.y_s + 3, fluid.y_s + 9, fluid.y_s + 30}) {
      const auto expect_slope = [&](double found, double x, const auto& phi) {
        // The second term is the rounding of the quotient.
        EXPECT_NEAR(found, difference_quotient(x, 1e-5, phi),
                    1e-6 * (1 + std::abs(found)) + 1e-9 * std::abs(phi(x)))
            << "at " << x << ", y " << y;
      };
      expect_slope(MarginalAt(fluid, y).slope, y,
                   [&](double x) { return -MarginalAt(fluid, x).log_density; });
      for (const double h : {0.0, 0.3, 2.5, std::asinh(1400 / fluid.mass)}) {
        SCOPED_TRACE(h);
        const solver::PlaneTerms terms = potential_at(fluid, h, y);
        expect_slope(terms.slope_x, h,
                     [&](double x) { return potential_at(fluid, std::abs(x), y).potential; });
        expect_slope(terms.slope_y, y, [&](double x) { return potential_at(fluid, h, x).potential; });
      }
    }
  }
}

std::vector<double> sample_of_results(const ThermalFluid& fluid) {
  const MarginalAt edge(fluid, fluid.y_s + 0.4);
  const solver::PlaneTerms terms = potential_at(fluid, 1.2, fluid.y_s + 0.1);
  return {edge.log_density, edge.slope,    edge.tanh2_h, std::log(conditional_at(fluid, 2, 0)),
          terms.potential,  terms.slope_x, terms.slope_y};
}

TEST(ThermalIntegrals, VanishingExpansionLeavesTheStateAtRest) {
  for (ThermalFluid fluid : swept_fluids()) {
    SCOPED_TRACE(described(fluid));
    fluid.beta_s = 0;
    const std::vector<double> at_rest = sample_of_results(fluid);
    fluid.beta_s = 1e-10;
    const std::vector<double> found = sample_of_results(fluid);
    for (std::size_t k = 0; k < found.size(); ++k) EXPECT_NEAR(found[k], at_rest[k], 1e-10) << k;
  }
}

TEST(ThermalIntegrals, VanishingBjorkenFlowLeavesTheStateAtRest) {
  ThermalFluid fluid{0.5, 0.3, 0, 0, 0, 1, 300};
  const std::vector<double> y{0.7, 1.5, 2.5};
  std::vector<double> at_rest(y.size()), found(y.size());
  thermal_marginal(fluid, y, {.density = at_rest});
  for (const double y_s : {6e-8, 1e-13, 1e-20}) {
    fluid.y_s = y_s;
    thermal_marginal(fluid, y, {.density = found});
    for (std::size_t j = 0; j < y.size(); ++j) EXPECT_NEAR(found[j] / at_rest[j], 1, 1e-12) << y_s;
  }
}

TEST(ThermalIntegrals, FlatFlowProfileHasFiniteTails) {
  const ThermalFluid fluid{0.5, 0.12, 0, 2, 0.6, 0.01, 300};
  const std::vector<double> y{8, 10, 14};
  std::vector<double> log_density(y.size()), slope(y.size());
  thermal_marginal(fluid, y, {.slope = slope, .log_density = log_density});
  for (std::size_t j = 0; j < y.size(); ++j) {
    EXPECT_TRUE(std::isfinite(log_density[j])) << y[j];
    EXPECT_NEAR(slope[j] / (0.5 / 0.12 * std::sinh(y[j] - 2)), 1.125, 0.135)
        << y[j];  // cosh rho is 1 to 1.25
  }
}

TEST(ThermalIntegrals, ResultsDoNotDependOnEarlierCalls) {
  for (const double inverse_nu : {0.0, 0.125}) {
    const ThermalFluid fluid{0.5, 0.12, inverse_nu, 2, 0.7, 0.8, 300};
    std::vector<double> fresh;
    std::thread([&] { fresh = sample_of_results(fluid); }).join();
    for (const auto member : {&ThermalFluid::y_s, &ThermalFluid::flow_n, &ThermalFluid::cosh_top}) {
      ThermalFluid other = fluid;
      other.*member *= 0.01;
      EXPECT_NE(sample_of_results(other), fresh);
    }
    EXPECT_EQ(sample_of_results(fluid), fresh);
  }
}

TEST(ThermalIntegrals, FlowAtTheSpeedOfLightGivesNaN) {
  for (const double beta_s : {1.0, 1.5, double{NAN}}) {
    for (const double value : sample_of_results({0.5, 0.12, 0.125, 2, beta_s, 1, 300}))
      EXPECT_TRUE(std::isnan(value));
  }
}

}  // namespace
}  // namespace rapidiff::physics
