#include "rapidiff/inference/profile.hpp"

#include <gtest/gtest.h>

#include "inference/problems.hpp"

namespace rapidiff::inference::testing {
namespace {

Profile profile_of(const Formula& problem, std::size_t parameter) {
  return profiles(minima_of(problem), std::array{parameter}, serial_runner(problem)).front();
}

Contour contour_of(const Formula& problem) {
  return contours(minima_of(problem), std::vector<ParameterPair>{{0, 1}}, serial_runner(problem)).front();
}

TEST(Profile, OfALineIsTheTextbookParabola) {
  const StraightLine line;
  for (const std::size_t k : {0, 1}) {
    const Profile profile = profile_of(StraightLine::problem(), k);
    EXPECT_TRUE(profile.converged);
    for (const int sigmas : {1, 2}) {
      const ProfileInterval& interval = profile.intervals[sigmas - 1];
      EXPECT_NEAR(interval.lower, line.best[k] - sigmas * line.error[k], 1e-4);
      EXPECT_NEAR(interval.upper, line.best[k] + sigmas * line.error[k], 1e-4);
      EXPECT_FALSE(interval.lower_open || interval.upper_open || interval.has_gap);
    }
    EXPECT_GT(profile.points.size(), 15U);
    for (const ProfilePoint& point : profile.points) {
      EXPECT_NEAR(point.rise, std::pow((point.value - line.best[k]) / line.error[k], 2), 1e-5);
    }
  }
}

TEST(Profile, IsAsymmetricWhereTheParameterEntersNonlinearly) {
  const StraightLine line;
  const Formula problem(box(2, -3, 3),
                        [](const Values& x) { return StraightLine::residuals(std::exp(x[0]), x[1]); });
  const Profile profile = profile_of(problem, 0);
  EXPECT_NEAR(profile.intervals[0].lower, std::log(line.best[0] - line.error[0]), 1e-4);
  EXPECT_NEAR(profile.intervals[0].upper, std::log(line.best[0] + line.error[0]), 1e-4);
}

TEST(Profile, IsOneSidedWhereTheTruthLiesBeyondABound) {
  const StraightLine line;
  const double bound = line.best[1] + 2 * line.error[1];
  const ProfileInterval interval =
      profile_of(StraightLine::problem({{-20, bound}, {20, 20}}), 1).intervals[0];
  EXPECT_TRUE(interval.lower_open);
  EXPECT_EQ(interval.lower, bound);
  EXPECT_FALSE(interval.upper_open);
  EXPECT_NEAR(interval.upper, line.best[1] + std::sqrt(5.0) * line.error[1], 1e-4);
}

TEST(Profile, OfAParameterWithoutEffectIsItsWholeRange) {
  const Formula problem(box(3, -7, 9), [](const Values& x) { return StraightLine::residuals(x[0], x[1]); });
  const ProfileInterval interval = profile_of(problem, 2).intervals[0];
  EXPECT_TRUE(interval.lower_open && interval.upper_open);
  EXPECT_EQ(interval.lower, -7);
  EXPECT_EQ(interval.upper, 9);
}

TEST(Profile, ReachesASecondMinimumBelowItsLevel) {
  Formula problem = two_wells(10, 0.7);
  const Profile profile = profile_of(problem, 0);
  EXPECT_GT(profile.intervals[0].lower, 0.9);
  EXPECT_FALSE(profile.intervals[0].has_gap);
  EXPECT_LT(profile.intervals[1].lower, -1);
  EXPECT_TRUE(profile.intervals[1].has_gap);
  EXPECT_NEAR(chi_squared(problem, std::array{profile.intervals[1].lower}), 4, 1e-3);
}

// At any fixed x, y = 0 is a local minimum, so the walk in x never enters the valley along x = y^4.
TEST(Profile, EntersAValleyThatOnlyAnotherParametersWalkFinds) {
  Formula problem(box(2, -99, 99), [](const Values& x) {
    return Values{10.0 * (x[0] - x[1] * x[1] * x[1] * x[1]), x[1]};
  });
  const std::array minima{minimise(problem, std::vector{0.0, 0.0})};
  const Profile profile = profiles(minima, std::array<std::size_t, 2>{0, 1}, serial_runner(problem)).front();
  EXPECT_NEAR(profile.intervals[0].lower, -0.1, 1e-4);
  EXPECT_NEAR(profile.intervals[0].upper, 1.00125, 1e-3);
  EXPECT_NEAR(profile.intervals[1].upper, 16.0003, 1e-2);
}

TEST(Profile, SaysWhenTheModelBreaksDownInsideTheInterval) {
  const Formula problem(box(1, -9, 9),
                        [](const Values& x) { return Values{x[0].real() < 0.5 ? x[0] : NAN}; });
  const Profile profile = profile_of(problem, 0);
  EXPECT_FALSE(profile.converged);
  EXPECT_NEAR(profile.intervals[0].upper, 0.5, 1e-3);
}

TEST(Contour, OfALineIsTheErrorEllipseWithTheThirdParameterProfiled) {
  // The line's intercept is x0 + x2, and x2 has a prior of width 0.3.
  const Formula problem(box(3, -20, 20), [](const Values& x) {
    Values r = StraightLine::residuals(x[0] + x[2], x[1]);
    r.push_back(x[2] / 0.3);
    return r;
  });
  const StraightLine line;
  const double aa = line.error[0] * line.error[0] + 0.09, bb = line.error[1] * line.error[1],
               ab = line.covariance;
  const Contour contour = contour_of(problem);
  ASSERT_EQ(contour.rings.size(), 2U);
  for (const Ring& ring : contour.rings) {
    double area = 0;
    for (std::size_t i = 0; i < ring.points.size(); ++i) {
      const double a = ring.points[i][0] - line.best[0], b = ring.points[i][1] - line.best[1];
      EXPECT_NEAR((bb * a * a - 2 * ab * a * b + aa * b * b) / (aa * bb - ab * ab), ring.level, 1e-3);
      const auto& next = ring.points[(i + 1) % ring.points.size()];
      area += (a * (next[1] - line.best[1]) - b * (next[0] - line.best[0])) / 2;
    }
    EXPECT_NEAR(area / (M_PI * ring.level * std::sqrt(aa * bb - ab * ab)), 1, 0.01);
  }
  EXPECT_NEAR(p_value(contour.rings[0].level, 2), p_value(1, 1), 1e-12);
  EXPECT_NEAR(p_value(contour.rings[1].level, 2), p_value(4, 1), 1e-12);
}

TEST(Contour, FollowsABoundThatCutsIt) {
  Formula problem = StraightLine::problem({{-20, 2.2}, {20, 20}});
  const double lowest = minima_of(problem).front().chi2;
  const Contour contour = contour_of(problem);
  EXPECT_TRUE(contour.converged);
  int inside = 0;
  for (const auto& point : contour.rings[0].points) {
    const double rise = chi_squared(problem, point) - lowest;
    EXPECT_GE(point[1], 2.2);
    EXPECT_LT(rise, contour_levels[0] + 1e-3);
    if (point[1] == 2.2) continue;
    EXPECT_NEAR(rise, contour_levels[0], 1e-3);
    ++inside;
  }
  EXPECT_GT(inside, 15);
}

}  // namespace
}  // namespace rapidiff::inference::testing
