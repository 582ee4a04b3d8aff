#include "rapidiff/inference/multistart.hpp"

#include <gtest/gtest.h>

#include <set>

#include "inference/problems.hpp"
#include "rapidiff/inference/random.hpp"

namespace rapidiff::inference::testing {
namespace {

TEST(Starts, DifferForEverySeedAndIndexAndFillTheRange) {
  std::set<double> values;
  double sum = 0;
  for (int seed = 0; seed < 100; ++seed) {
    for (int index = 0; index < 100; ++index) {
      const double value = draw_start(box(1, 2, 6), seed, index)[0];
      values.insert(value);
      sum += value;
    }
  }
  EXPECT_EQ(values.size(), 10000U);
  EXPECT_NEAR(*values.begin(), 2.005, 0.005);
  EXPECT_NEAR(*values.rbegin(), 5.995, 0.005);
  EXPECT_NEAR(sum / 10000, 4, 0.05);
}

TEST(Starts, EverySecondOneIsSpreadOverTheDecadesOfAWideRange) {
  // Reaching 0, positive, negative, through 0; and two that are not wide.
  const Bounds ranges{{0, 1e-6, -1e5, -1e5, 0.05, 0}, {1e6, 1e2, -1e-3, 1e5, 6, 5}};
  const std::vector<double> small(ranges.size(), 0.01);
  const std::vector<double> median_size = {70.7, 0.011, 11, 22.4};  // of sinh(u), for a uniform u
  std::vector<int> below(median_size.size());
  constexpr int pairs = 2000;
  for (int index = 0; index < 2 * pairs; ++index) {
    const std::vector<double> x = draw_start(ranges, small, 5, index);
    const std::vector<double> uniform = draw_start(ranges, 5, index);
    for (std::size_t k = 0; k < x.size(); ++k) {
      ASSERT_TRUE(x[k] >= ranges.lower[k] && x[k] <= ranges.upper[k]);
      if (index % 2 == 0 || k >= median_size.size()) {
        ASSERT_EQ(x[k], uniform[k]);
      } else if (std::abs(x[k]) < median_size[k]) {
        ++below[k];
      }
    }
  }
  for (const int count : below) EXPECT_NEAR(count, pairs / 2.0, 0.04 * pairs);
}

TEST(RandomNumbers, NormalOnesHaveTheMomentsOfAGaussian) {
  Random random(1, Stream::other, 0);
  constexpr int count = 200000;
  std::array<double, 4> moments{};
  for (int i = 0; i < count; ++i) {
    const double z = random.normal();
    for (int k = 0; k < 4; ++k) moments[k] += std::pow(z, k + 1) / count;
  }
  EXPECT_NEAR(moments[0], 0, 0.01);
  EXPECT_NEAR(moments[1], 1, 0.015);
  EXPECT_NEAR(moments[2], 0, 0.04);
  EXPECT_NEAR(moments[3], 3, 0.1);
}

TEST(DistinctMinima, AreTheTwoWellsBestFirst) {
  const auto ends = ends_of(two_wells(10, 1), 40);
  const auto minima = distinct_minima(ends);
  ASSERT_EQ(minima.size(), 2U);
  EXPECT_NEAR(ends[minima[0].best].x[0], 1, 1e-4);
  EXPECT_NEAR(ends[minima[1].best].x[0], -1, 0.02);
  EXPECT_EQ(minima[0].count + minima[1].count, 40U);
}

TEST(DistinctMinima, EqualChi2WithOtherPredictionsIsAnotherMinimum) {
  const Formula mirrored(box(1, -3, 3), [](const Values& x) {
    return Values{10.0 * (x[0] * x[0] - 1.0), x[0]};
  });
  EXPECT_EQ(distinct_minima(ends_of(mirrored, 40)).size(), 2U);
}

TEST(DistinctMinima, ACurvedFlatValleyIsOneMinimum) {
  const Formula valley(box(4, 0.1, 9),
                       [](const Values& x) { return StraightLine::residuals(x[0], x[1] * x[2]); });
  const auto minima = distinct_minima(ends_of(valley, 40));
  ASSERT_EQ(minima.size(), 1U);
  EXPECT_EQ(minima[0].count, 40U);
  EXPECT_EQ(minima[0].first, 0U);
}

TEST(DistinctMinima, AMirrorImageIsATwinButAFlatDirectionIsNot) {
  Formula mirror(box(2, -1, 1), [](const Values& x) { return Values{50.0 * (x[0] * x[0] - 0.25)}; });
  const std::vector<Minimum> ends = ends_of(mirror, 40);
  const auto twins = twins_of(ends[0], hessian_covariance(mirror, ends[0].x), ends);
  ASSERT_EQ(twins.size(), 1U);
  EXPECT_NEAR(ends[twins[0].first].x[0], -ends[0].x[0], 1e-6);
  EXPECT_EQ(twins[0].count, std::count_if(ends.begin(), ends.end(),
                                          [&](const Minimum& end) { return end.x[0] * ends[0].x[0] < 0; }));
}

TEST(DistinctMinima, FailedAndStrandedStartsFoundNone) {
  const std::vector<Minimum> ends{{.x = {}, .chi2 = HUGE_VAL, .status = Status::failed},
                                  {.x = {}, .chi2 = 9, .status = Status::not_converged},
                                  {.x = {}, .chi2 = 2}};
  const auto minima = distinct_minima(ends);
  ASSERT_EQ(minima.size(), 1U);
  EXPECT_EQ(minima[0].best, 2U);
  EXPECT_TRUE(distinct_minima(std::span(ends).first(1)).empty());
}

}  // namespace
}  // namespace rapidiff::inference::testing
