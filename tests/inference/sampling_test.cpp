#include <gtest/gtest.h>

#include <algorithm>

#include "inference/problems.hpp"
#include "rapidiff/inference/bootstrap.hpp"
#include "rapidiff/inference/mcmc.hpp"
#include "rapidiff/inference/random.hpp"

namespace rapidiff::inference::testing {
namespace {

/// Holds the samples to the closed form within four standard errors of `independent` draws.
void expect_textbook_line(const Samples& samples, double independent) {
  const StraightLine line;
  const double noise = 4 / std::sqrt(independent);
  double covariance = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    covariance += (samples.x[2 * i] - line.best[0]) * (samples.x[2 * i + 1] - line.best[1]) / samples.size();
  }
  EXPECT_NEAR(covariance / line.covariance, 1, 1.5 * noise);
  for (const std::size_t k : {0, 1}) {
    const Spread spread = spread_of(samples.column(k));
    EXPECT_NEAR(spread.mean, line.best[k], noise * line.error[k]);
    EXPECT_NEAR(spread.deviation / line.error[k], 1, noise / std::sqrt(2.0));
    EXPECT_NEAR((spread.quantiles[2] - spread.quantiles[0]) / (2 * line.error[k]), 1, noise);
  }
}

Posterior posterior_of(const Formula& problem, std::size_t steps = 20000) {
  return sample_posterior(problem, minima_of(problem), {.steps = steps}, serial_runner(problem));
}

/// The posterior probability of x < 0, by the midpoint rule.
double weight_below_zero(Formula problem) {
  std::array<double, 2> weight{};
  for (int i = -3000; i < 3000; ++i) {
    weight[i < 0 ? 0 : 1] += std::exp(-chi_squared(problem, std::array{(i + 0.5) / 1000}) / 2);
  }
  return weight[0] / (weight[0] + weight[1]);
}

TEST(Bootstrap, OfALineHasTheTextbookErrors) {
  const Formula problem = StraightLine::problem();
  const Samples samples = bootstrap(minima_of(problem), 10000, 1, serial_runner(problem));
  EXPECT_EQ(samples.size(), 10000U);
  expect_textbook_line(samples, 10000);
}

TEST(Bootstrap, ReplicasDependOnTheSeedButNotOnTheirNumber) {
  const Formula problem = StraightLine::problem();
  const auto replicas = [&](std::size_t count, std::uint64_t seed) {
    return bootstrap(minima_of(problem), count, seed, serial_runner(problem)).x;
  };
  const std::vector<double> few = replicas(3, 1);
  EXPECT_TRUE(std::equal(few.begin(), few.end(), replicas(9, 1).begin()));
  EXPECT_NE(few, replicas(3, 1 + (std::uint64_t{1} << 60)));
}

// The second well wins where the noise on the tilt's residual exceeds the tilt.
TEST(Bootstrap, ReplicasReachTheSecondMinimumAsOftenAsTheyShould) {
  const Formula problem = two_wells(100, 1);
  const Samples samples = bootstrap(minima_of(problem), 4000, 1, serial_runner(problem));
  EXPECT_NEAR(samples.share_of(1), std::erfc(1 / std::sqrt(2.0)) / 2, 0.02);
}

TEST(Mcmc, OfALineHasTheTextbookErrors) {
  const Posterior posterior = posterior_of(StraightLine::problem());
  EXPECT_TRUE(posterior.mixed);
  EXPECT_NEAR(posterior.acceptance, 0.3, 0.05);
  for (const ChainDiagnostics& diagnostics : posterior.diagnostics) {
    EXPECT_LT(diagnostics.r_hat, 1.01);
    EXPECT_GT(diagnostics.effective_size, 8000);
  }
  expect_textbook_line(posterior.samples, 8000);
}

TEST(Mcmc, GivesAHalfGaussianAtABoundAndLeavesAHeldParameterAlone) {
  const Formula problem({{0, 2}, {9, 2}}, [](const Values& x) { return x; });
  const Samples samples = posterior_of(problem).samples;
  EXPECT_NEAR(spread_of(samples.column(0)).mean, std::sqrt(2 / M_PI), 0.025);
  EXPECT_EQ(spread_of(samples.column(1)).deviation, 0);
}

// The chains move in ln x here. The density is log-normal only if the prior is still flat in x.
TEST(Mcmc, KeepsThePriorFlatForAPositiveParameter) {
  const Formula problem(box(1, 1e-2, 1e3), [](const Values& x) { return Values{log(x[0])}; });
  const Spread spread = spread_of(posterior_of(problem).samples.column(0));
  for (const int sigma : {-1, 0, 1}) EXPECT_NEAR(std::log(spread.quantiles.at(sigma + 1)), 1 + sigma, 0.04);
}

TEST(Mcmc, WeighsMinimaOfDifferentWidthsByTheirIntegrals) {
  // The first pair is too deep to walk between, and the second is not.
  for (const double depth : {30.0, 2.0}) {
    const Formula problem(box(1, -3, 3), [depth](const Values& x) {
      return Values{depth * (x[0] * x[0] - 1.0) * std::exp(x[0] / 2.0), 0.7 * (x[0] - 1.0)};
    });
    const Posterior posterior = posterior_of(problem);
    const auto below =
        std::count_if(posterior.samples.x.begin(), posterior.samples.x.end(), [](double x) { return x < 0; });
    EXPECT_EQ(posterior.minima, 2U);
    EXPECT_TRUE(posterior.mixed);
    EXPECT_NEAR(static_cast<double>(below) / posterior.samples.size(), weight_below_zero(problem), 0.025);
  }
}

TEST(Mcmc, SaysWhenTheChainsHaveNotMixedBetweenMinima) {
  // Both wells are thin valleys, bent in opposite senses, so that a jump from one nearly always misses the
  // other.
  Formula problem(box(9, -9, 9), [](const Values& x) {
    Values r{30.0 * (x[0] * x[0] - 1.0), 0.2 * (x[0] - 1.0)};
    for (const int k : {1, 3, 5, 7}) {
      r.push_back(x[k]);
      r.push_back(30.0 * (x[k + 1] - x[0] * x[k] * x[k]));
    }
    return r;
  });
  std::vector<double> right(9), left(9);
  right[0] = 1;
  left[0] = -1;
  const std::array minima{minimise(problem, right), minimise(problem, left)};
  const Posterior posterior = sample_posterior(problem, minima, {.steps = 2000}, serial_runner(problem));
  EXPECT_FALSE(posterior.mixed);
  EXPECT_GT(posterior.diagnostics[0].r_hat, 1.1);
}

std::vector<double> autoregressive_chains(double correlation, double offset_of_last, double width_of_last) {
  Random random(1, Stream::other, 0);
  std::vector<double> draws;
  for (int chain = 0; chain < 4; ++chain) {
    double x = random.normal();
    for (int i = 0; i < 20000; ++i) {
      x = correlation * x + std::sqrt(1 - correlation * correlation) * random.normal();
      draws.push_back(chain == 3 ? offset_of_last + width_of_last * x : x);
    }
  }
  return draws;
}

TEST(ChainDiagnostics, EffectiveSizeOfAnAutoregressiveProcessIsTheClosedForm) {
  for (const double rho : {0.0, 0.5, 0.9}) {
    const ChainDiagnostics diagnostics = diagnose_chains(autoregressive_chains(rho, 0, 1), 4);
    EXPECT_NEAR(diagnostics.effective_size / (80000 * (1 - rho) / (1 + rho)), 1, 0.12);
    EXPECT_LT(diagnostics.r_hat, 1.005);
  }
}

TEST(ChainDiagnostics, RHatShowsAChainWithAnotherCentreOrWidth) {
  EXPECT_GT(diagnose_chains(autoregressive_chains(0.5, 1, 1), 4).r_hat, 1.05);
  EXPECT_GT(diagnose_chains(autoregressive_chains(0.5, 0, 3), 4).r_hat, 1.05);
}

}  // namespace
}  // namespace rapidiff::inference::testing
