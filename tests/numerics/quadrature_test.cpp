#include "rapidiff/numerics/quadrature.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "rapidiff/numerics/panel_grid.hpp"
#include "rapidiff/numerics/rational_exponential.hpp"

namespace rapidiff::numerics {
namespace {

double moment_of(const Rule& rule, int power) {
  double sum = 0;
  for (std::size_t i = 0; i < rule.nodes.size(); ++i) sum += rule.weights[i] * std::pow(rule.nodes[i], power);
  return sum;
}

TEST(Quadrature, GaussLegendreIsExactToTwiceItsOrder) {
  for (int order = 1; order <= max_gauss_order; ++order) {
    EXPECT_NEAR(moment_of(composite_rule(linspace(0, 1, 2), order), 2 * order - 1), 0.5 / order, 1e-15);
  }
}

TEST(Quadrature, GaussLaguerreGivesFactorials) {
  for (int power = 0; power < 20; ++power) {
    EXPECT_NEAR(moment_of(gauss_laguerre(10), power) / std::tgamma(power + 1), 1, 1e-13);
  }
}

TEST(PanelGrid, InterpolatesAndIntegratesASine) {
  const GridFunction sine = tabulate([](double x) { return std::sin(x); }, linspace(0, 5, 2), 1e-11);
  for (const double x : linspace(0, 5, 38)) {
    EXPECT_NEAR(sine(x), std::sin(x), 1e-12);
    const PanelGrid::Stencil above = sine.grid.integral_above(x);
    const auto& edges = sine.grid.edges();
    EXPECT_NEAR(above(sine.values), std::cos(x) - std::cos(edges[above.panel + 1]), 1e-13);
    EXPECT_NEAR(sine.grid.integral_below(x)(sine.values), std::cos(edges[above.panel]) - std::cos(x), 1e-13);
  }
  EXPECT_NEAR(sine.grid.integrate(sine.values), 1 - std::cos(5), 1e-14);
  EXPECT_EQ(sine(5.01), 0);
}

TEST(PanelGrid, RefusesEdgesOutOfOrder) { EXPECT_THROW(PanelGrid({0, 2, 1}), std::invalid_argument); }

std::complex<double> pade_at(int degree, std::complex<double> x) {
  std::complex<double> product = 1;
  for (const auto& [constant, weight, pole] : pade_exponential(degree)) {
    product *= constant + (weight / (x + pole) + std::conj(weight) / (x + std::conj(pole))) / 2.0;
  }
  return product;
}

TEST(RationalExponential, MatchesTheExponentialAndIsLStable) {
  for (const int degree : {2, 4, 6, 8, 10, 12}) {
    const double x = 1e-5 * std::pow(degree, 5) / 3;
    EXPECT_NEAR(pade_at(degree, x).real(), std::exp(-x), 1e-11) << degree;
    for (const double y : {0.1, 3.0, 10.0, 30.0}) EXPECT_LE(std::abs(pade_at(degree, {0, y})), 1 + 1e-13);
    EXPECT_LT(std::abs(pade_at(degree, 1e8)), 1e-12);
  }
}

}  // namespace
}  // namespace rapidiff::numerics
