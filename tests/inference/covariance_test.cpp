#include "rapidiff/inference/covariance.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "inference/problems.hpp"
#include "rapidiff/inference/multistart.hpp"

namespace rapidiff::inference::testing {
namespace {

using ::testing::ElementsAre;
using enum Determination;

Covariance covariance_of(Formula problem, int start = 0) {
  return hessian_covariance(problem, minimise(problem, draw_start(problem.bounds(), 1, start)).x);
}

TEST(HessianCovariance, IsTheTextbookOneForALine) {
  const StraightLine line;
  const Covariance covariance = covariance_of(StraightLine::problem());
  EXPECT_THAT(covariance.state, ElementsAre(determined, determined));
  for (int k : {0, 1}) EXPECT_NEAR(covariance.error(k), line.error[k], 1e-10);
  EXPECT_NEAR(covariance(0, 1), line.covariance, 1e-10);
}

// chi2 = x^2 + (1 + x^2 / 4)^2 has chi2'' = 3 at x = 0, of which J^T J gives only 2.
TEST(HessianCovariance, IncludesTheCurvatureOfTheResiduals) {
  const Formula curved(box(1, -2, 2), [](const Values& x) { return Values{x[0], 1.0 + x[0] * x[0] / 4.0}; });
  EXPECT_NEAR(covariance_of(curved)(0, 0), 2.0 / 3, 1e-6);
}

TEST(HessianCovariance, SeesAParameterThatEntersOnlyAsItsSquare) {
  Formula even(box(1, -2, 2), [](const Values& x) { return Values{1.0 + x[0] * x[0]}; });
  EXPECT_NEAR(hessian_covariance(even, std::vector{0.0})(0, 0), 0.5, 1e-6);
}

TEST(HessianCovariance, HoldsAParameterAtItsBound) {
  const Covariance covariance = covariance_of(StraightLine::problem({{-20, 2.5}, {20, 20}}));
  EXPECT_THAT(covariance.state, ElementsAre(determined, at_bound));
  EXPECT_NEAR(covariance(0, 0), 1 / StraightLine().s, 1e-10);
  EXPECT_EQ(covariance(1, 1), 0);
}

TEST(HessianCovariance, NamesUnusedAndDegenerateParametersAndKeepsTheOthersErrors) {
  const Formula valley(box(4, 0.1, 9),
                       [](const Values& x) { return StraightLine::residuals(x[0], x[1] * x[2]); });
  int interior_ends = 0;
  for (int start = 0; start < 20; ++start) {
    const Covariance covariance = covariance_of(valley, start);
    EXPECT_NEAR(covariance.error(0), StraightLine().error[0], 1e-4);
    if (covariance.state[1] == at_bound || covariance.state[2] == at_bound) continue;
    EXPECT_THAT(covariance.state, ElementsAre(determined, singular, singular, no_effect));
    ++interior_ends;
  }
  EXPECT_GT(interior_ends, 10);
}

TEST(PValue, MatchesClosedForms) {
  EXPECT_NEAR(p_value(3, 2), std::exp(-1.5), 1e-14);
  EXPECT_NEAR(p_value(4, 1), std::erfc(std::sqrt(2.0)), 1e-14);
  EXPECT_EQ(p_value(1e7, 100), 0);
  EXPECT_TRUE(std::isnan(p_value(1, 0)));
}

}  // namespace
}  // namespace rapidiff::inference::testing
