#include <gtest/gtest.h>
#include <omp.h>

#include <cmath>
#include <numbers>

#include "numerics/simd_levels.hpp"
#include "rapidiff/numerics/largest.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/solver/polynomial.hpp"
#include "rapidiff/solver/refinement.hpp"
#include "rapidiff/solver/solve.hpp"

namespace rapidiff::solver {
namespace {

double normal_density(double y, double mean, double variance) {
  return std::exp(-(y - mean) * (y - mean) / (2 * variance)) / std::sqrt(2 * std::numbers::pi * variance);
}

/// Relaxation of a Gaussian towards one of variance sigma2 about 0, with D = 1.
struct LinearDrift {
  double sigma2, mean, variance, time;

  [[nodiscard]] Problem problem(double reach) const {
    return {.lo = -reach,
            .hi = reach,
            .initial = [*this](double y) { return normal_density(y, mean, variance); },
            .potential = [*this](double y) { return y * y / (2 * sigma2); },
            .time = time};
  }
  [[nodiscard]] double error_of(const Solution& solution) const {
    const double decay = std::exp(-time / sigma2);
    const double spread = sigma2 + (variance - sigma2) * decay * decay;
    const std::vector<double> y = numerics::linspace(-12, 12, 2401);
    const auto gap = [&](std::size_t i) {
      return std::abs(solution.f(y[i]) - normal_density(y[i], mean * decay, spread));
    };
    return numerics::largest(y.size(), gap) / normal_density(0, 0, spread);
  }
};

TEST(PolynomialSolver, GaussianEquilibriumHasHermiteSpectrumUpToDegree200) {
  const Solution solution = solve_polynomial(LinearDrift{0.25, 0.2, 0.2, 0.1}.problem(18), 200);
  ASSERT_EQ(solution.eigenvalues.size(), 201U);
  for (int m = 0; m <= 200; ++m) EXPECT_NEAR(solution.eigenvalues[m], m / 0.25, 1e-7 * m);
}

TEST(PolynomialSolver, FollowsTheOrnsteinUhlenbeckProcess) {
  numerics::at_each_simd_level([] {
    const LinearDrift process{2, 1, 1.2, 0.7};
    EXPECT_LT(process.error_of(solve_polynomial(process.problem(22), 40)), 1e-9);
    const Solution rough = solve_polynomial(process.problem(22), 6);
    EXPECT_NEAR(rough.error / process.error_of(rough), 1.25, 0.3);
  });
}

TEST(PolynomialSolver, ThreadsThatShareALargeOperatorChangeNoBit) {
  const Problem problem = LinearDrift{2, 1, 1.2, 0.7}.problem(30);
  const int threads = omp_get_max_threads();
  omp_set_num_threads(1);
  const Solution alone = solve_polynomial(problem, 120);
  omp_set_num_threads(3);
  const Solution shared = solve_polynomial(problem, 120);
  omp_set_num_threads(threads);
  EXPECT_EQ(alone.eigenvalues, shared.eigenvalues);
  EXPECT_EQ(alone.f.values, shared.f.values);
}

TEST(PolynomialSolver, ReportsDivergenceFromTheFarTail) {
  EXPECT_GT(solve_polynomial(LinearDrift{0.25, 6, 0.1, 0.01}.problem(12), 25).error, 0.1);
}

TEST(ElementSolver, FollowsTheOrnsteinUhlenbeckProcessFromTheFarTail) {
  numerics::at_each_simd_level([] {
    for (const double time : {0.0, 1e-3, 0.05, 0.3, 100.0}) {
      const LinearDrift process{0.09, 8, 0.1, time};
      const Solution solution = solve_elements(process.problem(12));
      EXPECT_TRUE(solution.tolerance_met) << time;
      EXPECT_LE(solution.error, 1e-8);
      EXPECT_LE(process.error_of(solution), solution.error) << time;
      EXPECT_NEAR(solution.f.grid.integrate(solution.f.values), 1, 1e-12);
    }
  });
}

TEST(ElementSolver, SaysWhenTheToleranceIsOutOfReach) {
  const Solution solution = solve_elements(LinearDrift{1, 1, 1, 1}.problem(10), 1e-17);
  EXPECT_FALSE(solution.tolerance_met);
  EXPECT_LT(solution.error, 1e-10);
}

TEST(ElementSolver, SaysWhenItsNumbersOverflow) {
  const Solution solution = solve_elements(LinearDrift{2, 1, 1.2, 1e155}.problem(12));
  EXPECT_FALSE(solution.tolerance_met);
  EXPECT_GT(solution.error, 1);
  EXPECT_EQ(solution.f.values.size(), solution.f.grid.size());
}

TEST(ElementSolver, RefusesAProblemWithoutMeaning) {
  Problem problem = LinearDrift{1, 1, 1, 1}.problem(10);
  problem.diffusivity = [](double y) { return y; };
  EXPECT_THROW(static_cast<void>(solve_elements(problem)), std::invalid_argument);
  problem.diffusivity = [](double y) { return std::sqrt(y); };
  EXPECT_THROW(static_cast<void>(solve_elements(problem)), std::invalid_argument);
}

/// A family of even problems in which every field depends on s.
Fields family(const numerics::PanelGrid& grid, double s) {
  Fields fields;
  for (const double y : grid.nodes()) {
    fields.initial.push_back((1 + s) * std::exp(-y * y * (1 + s)));
    fields.equilibrium.push_back(std::exp(-(1 + 2 * s) * std::cosh(y)));
    fields.slope.push_back((1 + 2 * s) * std::sinh(y));
    fields.diffusivity.push_back(1 + (0.5 - s) * std::exp(-y * y));
  }
  fields.time = 0.3 + s;
  return fields;
}

template <class Propagator>
void check_derivative(Propagator propagator) {
  constexpr double step = 1e-5;
  const auto& grid = propagator.grid();
  const std::size_t n = grid.size();
  const Fields above = family(grid, step);
  Fields change = family(grid, -step);
  numerics::Array f_above(n);
  numerics::Array f_below(n);
  propagator.evolve(above, {}, f_above);
  propagator.evolve(change, {}, f_below);
  for (const auto field : {&Fields::initial, &Fields::equilibrium, &Fields::slope, &Fields::diffusivity}) {
    for (std::size_t i = 0; i < n; ++i)
      (change.*field)[i] = ((above.*field)[i] - (change.*field)[i]) / (2 * step);
  }
  change.time = 1;
  numerics::Array rows(2 * n);
  propagator.evolve(family(grid, 0), {&change, 1}, rows);
  for (std::size_t i = 0; i < n; ++i) ASSERT_NEAR(rows[n + i], (f_above[i] - f_below[i]) / (2 * step), 1e-7);
}

TEST(Propagators, DerivativesMatchFiniteDifferences) {
  numerics::at_each_simd_level([] {
    using Parity = PolynomialPropagator::Parity;
    check_derivative(
        PolynomialPropagator(numerics::PanelGrid(numerics::linspace(0, 4.5, 20)), 9, Parity::even));
    check_derivative(
        PolynomialPropagator(numerics::PanelGrid(numerics::linspace(-4, 4.5, 30)), 9, Parity::any));
    check_derivative(ElementPropagator({numerics::linspace(-4, 4.5, 20), 3}));
    check_derivative(ElementPropagator({numerics::linspace(0, 4.5, 9), 3}));
  });
}

}  // namespace
}  // namespace rapidiff::solver
