#include "rapidiff/inference/minimise.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "inference/problems.hpp"
#include "rapidiff/inference/multistart.hpp"
#include "rapidiff/inference/random.hpp"

namespace rapidiff::inference::testing {
namespace {

class Minimisers : public ::testing::TestWithParam<Minimiser> {
 protected:
  static Minimum run(Problem& problem, const std::vector<double>& start) {
    return minimise(problem, start, GetParam());
  }
};

INSTANTIATE_TEST_SUITE_P(Both, Minimisers,
                         ::testing::Values(Minimiser::least_squares, Minimiser::nelder_mead));

Values rosenbrock(const Values& x) {
  Values r;
  for (std::size_t k = 0; k + 1 < x.size(); ++k) {
    r.push_back(10.0 * (x[k + 1] - x[k] * x[k]));
    r.push_back(1.0 - x[k]);
  }
  return r;
}

TEST_P(Minimisers, FindTheTextbookLineWithoutBounds) {
  const StraightLine line;
  Formula problem = StraightLine::problem(box(2, -HUGE_VAL, HUGE_VAL));
  const Minimum end = run(problem, {7, -3});
  EXPECT_EQ(end.status, Status::converged);
  for (int k : {0, 1}) EXPECT_NEAR(end.x[k], line.best[k], 1e-3 * line.error[k]);
  EXPECT_EQ(end.chi2, chi_squared(problem, end.x));
}

TEST_P(Minimisers, FollowRosenbrocksValleyFromAnyStart) {
  Formula problem(box(2, -2, 2), rosenbrock);
  for (int i = 0; i < 20; ++i) {
    const Minimum end = run(problem, draw_start(problem.bounds(), 3, i));
    EXPECT_EQ(end.status, Status::converged);
    EXPECT_NEAR(end.x[0], 1, 1e-4) << "start " << i;
  }
}

TEST_P(Minimisers, EndExactlyOnABoundAndMinimiseAlongIt) {
  const StraightLine line;
  Formula problem = StraightLine::problem({{-20, 2.5}, {20, 20}});
  for (int i = 0; i < 20; ++i) {
    const Minimum end = run(problem, draw_start(problem.bounds(), 1, i));
    EXPECT_EQ(end.x[1], 2.5);
    EXPECT_NEAR(end.x[0], (line.sy - 2.5 * line.st) / line.s, 1e-3);
  }
}

/// The textbook line, but for an error `offset` in its intercept. Counts its calls.
Formula counted_line(double offset, int& calls) {
  return {box(2, 0.01, 20), [offset, &calls](const Values& x) {
            ++calls;
            return StraightLine::residuals(x[0] + offset, x[1]);
          }};
}

TEST(CoarseSearch, EndsAtTheFineMinimumWithFewerFineEvaluations) {
  const StraightLine line;
  int coarse_calls = 0, fine_calls = 0, direct_calls = 0;
  Formula coarse = counted_line(0.05, coarse_calls);
  Formula fine = counted_line(0, fine_calls);
  Formula direct = counted_line(0, direct_calls);
  for (int i = 0; i < 20; ++i) {
    const std::vector<double> start = draw_start(fine.bounds(), 1, i);
    const Minimum end = minimise_by_way_of(coarse, fine, start);
    EXPECT_EQ(end.status, Status::converged);
    for (int k : {0, 1}) EXPECT_NEAR(end.x[k], line.best[k], 1e-3 * line.error[k]);
    EXPECT_NEAR(end.chi2, minimise(direct, start).chi2, 1e-6);
  }
  EXPECT_LT(fine_calls, 0.6 * direct_calls);
}

TEST(Polish, MakesTheEndIndependentOfTheStart) {
  // The residual that stays makes the convergence linear. The minimum is at x = 1, with an error of 1.
  Formula problem(box(1, -3, 3), [](const Values& x) {
    return Values{x[0] - 1.0, 10.0 + 0.01 * (x[0] - 1.0) * (x[0] - 1.0)};
  });
  for (int i = 0; i < 20; ++i) {
    const Minimum end = polish(problem, draw_start(problem.bounds(), 1, i));
    EXPECT_EQ(end.status, Status::converged);
    EXPECT_NEAR(end.x[0], 1, 1e-5);
  }
}

TEST(CoarseSearch, FallsBackOnTheFineProblemIfTheCoarseOneFails) {
  const StraightLine line;
  int calls = 0;
  Formula coarse = counted_line(NAN, calls);
  Formula fine = counted_line(0, calls);
  const Minimum end = minimise_by_way_of(coarse, fine, std::array{7.0, 9.0});
  EXPECT_EQ(end.status, Status::converged);
  for (int k : {0, 1}) EXPECT_NEAR(end.x[k], line.best[k], 1e-3 * line.error[k]);
}

TEST_P(Minimisers, HoldAParameterBetweenEqualBounds) {
  const StraightLine line;
  Formula problem = StraightLine::problem({{0.5, -20}, {0.5, 20}});
  const Minimum end = run(problem, {0, 0});
  EXPECT_EQ(end.x[0], 0.5);
  EXPECT_NEAR(end.x[1], (line.sty - 0.5 * line.st) / line.stt, 1e-4);
}

TEST_P(Minimisers, RecordAStartWithoutAFiniteChi2AsFailedAndStepAroundSuchPoints) {
  Formula problem(box(1, -9, 9), [](const Values& x) {
    return Values{x[0].real() > 0 ? std::log(x[0]) : std::numeric_limits<double>::quiet_NaN()};
  });
  const Minimum failed = run(problem, {-1});
  EXPECT_EQ(failed.status, Status::failed);
  EXPECT_EQ(failed.chi2, HUGE_VAL);
  EXPECT_NEAR(run(problem, {8}).x[0], 1, 1e-5);
}

TEST_P(Minimisers, DescendAgainUntilTheResolutionIsSettled) {
  struct Refining : Formula {
    explicit Refining(double& target)
        : Formula(box(1, -9, 9), [&target](const Values& x) { return Values{x[0] - target}; }),
          target_(target) {}
    bool adapt(std::span<const double> /*x*/) override { return target_ < 3 && (target_ += 1) > 0; }
    double& target_;
  };
  double target = 0;
  Refining problem(target);
  EXPECT_NEAR(run(problem, {-5}).x[0], 3, 1e-5);
}

TEST_P(Minimisers, PassOnTheProblemsExceptions) {
  Formula problem(box(1, -9, 9), [](const Values& x) {
    if (x[0].real() > 1) throw std::domain_error("too far");
    return Values{x[0] - 5.0};
  });
  EXPECT_THROW((void)run(problem, {0}), std::domain_error);
}

TEST(LeastSquares, SolvesAValleyInSixtyDimensions) {
  Formula problem(box(60, 0, 2), rosenbrock);
  const Minimum end = minimise(problem, draw_start(problem.bounds(), 1, 0));
  EXPECT_EQ(end.status, Status::converged);
  EXPECT_LT(end.chi2, 1e-10);
}

// A convex problem has one minimum, so no small move within the bounds may lower chi2.
// Dennis and Schnabel's example: the minimum is at 0, and Gauss-Newton multiplies x by `bend` in each step.
TEST(LeastSquares, DoesNotCrawlWhereTheResidualsStayLarge) {
  for (const double bend : {0.9, -0.9, -5.0}) {
    Formula problem(box(1, -2, 2), [bend](const Values& x) {
      return Values{x[0] + 1.0, bend * x[0] * x[0] + x[0] - 1.0};
    });
    const Minimum end = minimise(problem, std::vector{0.1});
    EXPECT_EQ(end.status, Status::converged);
    EXPECT_NEAR(end.chi2, 2, 1e-7);
    EXPECT_LE(end.evaluations, 12) << bend;
  }
}

TEST(LeastSquares, LeavesAMaximumAtWhichAColumnVanishes) {
  Formula problem(box(1, -1, 1), [](const Values& x) { return Values{50.0 * (x[0] * x[0] - 0.25)}; });
  EXPECT_NEAR(std::abs(minimise(problem, std::vector{0.0}).x[0]), 0.5, 1e-6);
}

TEST(LeastSquares, NoMoveWithinTheBoundsImprovesARandomLinearFit) {
  constexpr std::size_t n = 7;
  for (int trial = 0; trial < 50; ++trial) {
    Formula problem(box(n, -1, 1), [trial](const Values& x) {
      Random random(5, Stream::other, trial);
      Values r(9);
      for (Complex& residual : r) {
        residual = 4 * random.normal();
        for (const Complex& value : x) residual += (1 + random.normal()) * value;
      }
      return r;
    });
    const Minimum end = minimise(problem, draw_start(problem.bounds(), 2, trial));
    ASSERT_TRUE(std::isfinite(end.chi2)) << "trial " << trial;
    for (std::size_t k = 0; k < n; ++k) {
      for (const double step : {-1e-3, 1e-3}) {
        std::vector<double> moved = end.x;
        moved[k] = std::clamp(moved[k] + step, -1.0, 1.0);
        EXPECT_GE(chi_squared(problem, moved), end.chi2) << "trial " << trial;
      }
    }
  }
}

TEST(PackedMinimum, ComesBackUnchanged) {
  const Minimum original{{1.5, -2}, 3.25, 17, Status::not_converged, {1, 2, 3, 4}};
  const Minimum copy = unpack_minimum(pack(original));
  EXPECT_EQ(copy.x, original.x);
  EXPECT_EQ(copy.chi2, 3.25);
  EXPECT_EQ(copy.evaluations, 17);
  EXPECT_EQ(copy.status, Status::not_converged);
  EXPECT_EQ(copy.signature, original.signature);
}

}  // namespace
}  // namespace rapidiff::inference::testing
