#include <gtest/gtest.h>
#include <omp.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "numerics/simd_levels.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/solver/plane_elements.hpp"
#include "rapidiff/solver/plane_polynomials.hpp"

namespace rapidiff::solver {
namespace {

using numerics::linspace;

struct Matrix2 {
  double xx, xy, yx, yy;

  [[nodiscard]] double det() const { return xx * yy - xy * yx; }
  [[nodiscard]] Matrix2 inverse() const { return {yy / det(), -xy / det(), -yx / det(), xx / det()}; }
  [[nodiscard]] Matrix2 transposed() const { return {xx, yx, xy, yy}; }
  [[nodiscard]] Matrix2 plus(double factor, const Matrix2& b) const {
    return {xx + factor * b.xx, xy + factor * b.xy, yx + factor * b.yx, yy + factor * b.yy};
  }
  Matrix2 operator*(const Matrix2& b) const {
    return {xx * b.xx + xy * b.yx, xx * b.xy + xy * b.yy, yx * b.xx + yy * b.yx, yx * b.xy + yy * b.yy};
  }
  [[nodiscard]] std::array<double, 2> eigenvalues() const {
    const double gap = std::sqrt(std::pow(xx - yy, 2) + 4 * xy * yx);
    return {(xx + yy - gap) / 2, (xx + yy + gap) / 2};
  }
};

/// A Gaussian that relaxes to a Gaussian of covariance S, with the drift -D S^-1 r.
struct OrnsteinUhlenbeck {
  Matrix2 D{0.8, 0.3, 0.3, 0.5};
  Matrix2 S{1, -0.3, -0.3, 0.7};
  Matrix2 initial_covariance{0.6, -0.1, -0.1, 0.5};
  std::array<double, 2> initial_mean{0.7, -0.4};

  [[nodiscard]] PlaneDensity exact(double time) const {
    Matrix2 decay{1, 0, 0, 1};
    Matrix2 term = decay;
    for (int k = 1; k < 40; ++k) {
      term = Matrix2{}.plus(-time / k, term * D * S.inverse());
      decay = decay.plus(1, term);
    }
    const Matrix2 mean = decay * Matrix2{initial_mean[0], 0, initial_mean[1], 0};
    const Matrix2 P = S.plus(1, decay * initial_covariance.plus(-1, S) * decay.transposed()).inverse();
    return at_each_point([=](double x, double y) {
      x -= mean.xx;
      y -= mean.yx;
      return std::sqrt(P.det()) / (2 * std::numbers::pi) *
             std::exp(-(P.xx * x * x + 2 * P.xy * x * y + P.yy * y * y) / 2);
    });
  }

  [[nodiscard]] PlaneProblem problem(bool coupled = true) const {
    const Matrix2 P = S.inverse();
    const auto axis = [](double diffusivity, double stiffness) {
      return at_each_point([=](double x) {
        return AxisTerms{diffusivity, stiffness * x * x / 2, stiffness * x};
      });
    };
    PlaneProblem problem{{axis(D.xx, P.xx), axis(D.yy, P.yy)}, {exact(0)}};
    if (!coupled) return problem;
    problem.generator.coupling = [P, D_xy = D.xy](double x, std::span<const double> y,
                                                  std::span<PlaneTerms> terms) {
      for (std::size_t j = 0; j < y.size(); ++j) {
        terms[j].D_xy = D_xy;
        terms[j].potential += P.xy * x * y[j];
        terms[j].slope_x += P.xy * y[j];
        terms[j].slope_y += P.xy * x;
      }
    };
    return problem;
  }

  [[nodiscard]] double error_of(const PlaneField& f) const {
    const std::vector<double> values = exact(1)(f.x.nodes(), f.y.nodes());
    const PlaneField truth{f.x, f.y, {values.begin(), values.end()}};
    return peak(difference(f, truth)) / peak(truth);
  }
};

const OrnsteinUhlenbeck full_matrix;
const OrnsteinUhlenbeck diagonal{.D = {0.8, 0, 0, 0.5}, .S = {1, 0, 0, 0.7}};
const PlaneAxis coarse_axis{linspace(-8, 8, 6)};

PlaneField evolved(const PlaneProblem& problem, const PlaneResolution& resolution) {
  const PlaneElements elements(resolution);
  return elements.evolve(problem.generator, elements.start(problem.initial), problem.time);
}

PlaneExpansion expanded(const PlaneProblem& problem, int degree) {
  const numerics::PanelGrid grid(linspace(-12, 12, 25));
  return expand(problem.generator, project(problem.initial, grid, grid), problem.time, degree);
}

TEST(PlaneElements, OrnsteinUhlenbeckWithAFullDiffusionMatrixMeetsEachTolerance) {
  for (const double tolerance : {1e-3, 1e-6, 1e-8}) {
    const PlaneSolution solution = solve(full_matrix.problem(), coarse_axis, coarse_axis, {tolerance});
    EXPECT_TRUE(solution.goal_met());
    EXPECT_LE(solution.error, tolerance);
    EXPECT_LE(full_matrix.error_of(solution.f), solution.error);
    EXPECT_GE(full_matrix.error_of(solution.f), solution.error / 10);
  }
}

TEST(PlaneElements, KroneckerPathSolvesOrnsteinUhlenbeck) {
  const PlaneSolution solution = solve(diagonal.problem(false), coarse_axis, coarse_axis, {1e-8});
  EXPECT_TRUE(solution.goal_met());
  EXPECT_LE(diagonal.error_of(solution.f), solution.error);
}

TEST(PlaneElements, GeneralPathEqualsKroneckerPath) {
  numerics::at_each_simd_level([] {
    const PlaneResolution resolution{{linspace(-8, 8, 8)}, {linspace(-7, 7, 5)}, 7, 32};
    const PlaneField product = evolved(diagonal.problem(false), resolution);
    EXPECT_LT(peak(difference(evolved(diagonal.problem(true), resolution), product)), 1e-11);
  });
}

TEST(PlaneElements, SensitivitiesAreThoseOfTheClosedForm) {
  constexpr double step = 1e-6;
  constexpr int directions = 10;  // more than fit one block
  const auto moved = [](OrnsteinUhlenbeck process, int k, double by, bool coupled) {
    process.D.xx += by * std::cos(k);
    process.S.yy += by * std::sin(2 * k);
    if (coupled) process.D.xy = process.D.yx += by * std::cos(3 * k);
    if (k % 3 == 0) process.initial_mean[1] += by;
    return process;
  };
  const PlaneElements elements({{linspace(-8, 8, 11)}, {linspace(-8, 8, 11)}, 10, 32});
  for (const bool coupled : {false, true}) {
    const OrnsteinUhlenbeck& process = coupled ? full_matrix : diagonal;
    std::vector<PlaneElements::Nearby> nearby;
    for (int k = 0; k < directions; ++k) {
      const PlaneProblem problem = moved(process, k, step, coupled).problem(coupled);
      nearby.push_back(
          {problem.generator, k % 3 == 0 ? elements.start(problem.initial) : PlaneElements::State()});
    }
    const PlaneProblem problem = process.problem(coupled);
    const std::vector<PlaneField> found =
        elements.evolve(problem.generator, elements.start(problem.initial), 1, nearby);
    ASSERT_EQ(found.size(), 1U + directions);
    EXPECT_LT(process.error_of(found[0]), 1e-6);
    for (int k = 0; k < directions; ++k) {
      const PlaneField& change = found[k + 1];
      const auto exact = [&](double by) {
        const auto values = moved(process, k, by, coupled).exact(1)(change.x.nodes(), change.y.nodes());
        return PlaneField{change.x, change.y, {values.begin(), values.end()}};
      };
      const PlaneField truth = difference(exact(step / 2), exact(-step / 2));
      EXPECT_LT(peak(difference(change, truth)), 1e-4 * peak(truth)) << coupled << ' ' << k;
    }
  }
}

TEST(PlaneElements, ConservesParticlesHoweverCoarse) {
  for (const bool coupled : {false, true}) {
    const PlaneField f = evolved(full_matrix.problem(coupled), {{{-3, 0.5, 2}}, {{-2, 2}}, 3, 8});
    EXPECT_NEAR(integral(f), 1, 1e-13);
  }
}

TEST(PlaneElements, ThreadsChangeNoBit) {
  const int original = omp_get_max_threads();
  std::vector<numerics::Array> results;
  for (const int threads : {1, 2, 3}) {
    omp_set_num_threads(threads);
    results.push_back(evolved(full_matrix.problem(), {{linspace(-8, 8, 10)}, {linspace(-8, 8, 9)}}).values);
  }
  omp_set_num_threads(original);
  EXPECT_TRUE(results[0] == results[1]);
  EXPECT_TRUE(results[0] == results[2]);
}

TEST(PlaneElements, SaysWhenItCannotMeetTheGoal) {
  PlaneProblem problem = diagonal.problem(false);
  problem.initial.density = at_each_point([](double x, double y) { return x * x + y * y < 4 ? 1.0 : 0.0; });
  problem.time = 0;
  const PlaneSolution solution = solve(problem, coarse_axis, coarse_axis);
  EXPECT_FALSE(solution.goal_met());
  EXPECT_GT(solution.error, 0.1);
}

TEST(PlaneElements, OperatorThatIsNotFiniteGivesNoNumbers) {
  OrnsteinUhlenbeck broken;
  broken.D.xx = std::nan("");
  for (const bool coupled : {false, true}) {
    const PlaneProblem problem{broken.problem(coupled).generator, full_matrix.problem().initial};
    EXPECT_TRUE(std::isnan(integral(evolved(problem, {coarse_axis, coarse_axis, 4}))));
  }
}

TEST(PlaneElements, RefusesInvalidResolutions) {
  EXPECT_THROW(PlaneElements({coarse_axis, coarse_axis, 1}), std::invalid_argument);
  EXPECT_THROW(PlaneElements({coarse_axis, {{0}}}), std::invalid_argument);
  EXPECT_THROW(PlaneElements({coarse_axis, {{1, 0}}}), std::invalid_argument);
  EXPECT_THROW(PlaneElements({coarse_axis, coarse_axis, 8, 4}), std::invalid_argument);
}

TEST(PlanePolynomials, OrnsteinUhlenbeckHasMultiplesOfTheDriftEigenvalues) {
  const auto [slow, fast] = (full_matrix.D * full_matrix.S.inverse()).eigenvalues();
  std::vector<double> expected(100);
  for (int k = 0; k < 100; ++k) expected[k] = slow * (k % 10) + fast * std::floor(k / 10.0);
  std::sort(expected.begin(), expected.end());
  const PlaneExpansion expansion = expanded(full_matrix.problem(), 16);
  for (std::size_t n = 0; n < 10; ++n) EXPECT_NEAR(expansion.eigenvalues[n], expected[n], 1e-8) << n;
  EXPECT_LT(full_matrix.error_of(expansion.f), 1e-6);
  EXPECT_NEAR(integral(expansion.f), 1, 1e-9);
}

TEST(PlanePolynomials, GeneralPathEqualsKroneckerPath) {
  for (const int degree : {14, 31}) {  // one for each eigen-solver
    const PlaneExpansion product = expanded(diagonal.problem(false), degree);
    const PlaneExpansion general = expanded(diagonal.problem(true), degree);
    ASSERT_EQ(std::ssize(product.eigenvalues), (degree + 1) * (degree + 1));
    ASSERT_EQ(general.eigenvalues.size(), product.eigenvalues.size());
    for (std::size_t n = 0; n < product.eigenvalues.size(); ++n)
      EXPECT_NEAR(general.eigenvalues[n], product.eigenvalues[n], 1e-10) << n;
    EXPECT_LT(peak(difference(general.f, product.f)), 1e-12);
    EXPECT_LT(diagonal.error_of(product.f), 1e-6);
  }
}

}  // namespace
}  // namespace rapidiff::solver
