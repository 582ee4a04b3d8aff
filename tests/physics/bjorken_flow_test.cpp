#include "physics/kernels/bjorken_flow.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "numerics/simd_levels.hpp"
#include "physics/draws.hpp"
#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {
namespace {

/// ln of the mean over shifts of (1 + 2/z + 2/z^2) exp(-z) / (2 K_2(kappa)), by brute force.
double slow_log_flow(double kappa, double y_s, double y) {
  const double nearest = std::max(std::abs(y) - y_s, 0.0);
  const double z0 = kappa * std::cosh(nearest);
  const double far = std::acosh((z0 + 50) / kappa);
  const double lo = std::max(std::abs(y) - y_s, -far);
  const double hi = std::min(std::abs(y) + y_s, far);
  const numerics::Rule rule = numerics::composite_rule(numerics::linspace(0, 1, 40), 12);
  double sum = 0;
  for (std::size_t i = 0; i < rule.nodes.size(); ++i) {
    const double z = kappa * std::cosh(std::lerp(lo, hi, rule.nodes[i]));
    sum += rule.weights[i] * (1 + 2 / z + 2 / (z * z)) * std::exp(z0 - z);
  }
  return std::log(sum * (y_s > 0 ? (hi - lo) / (2 * y_s) : 1) / (2 * std::cyl_bessel_k(2, kappa))) - z0;
}

TEST(BjorkenFlow, MatchesBruteForceEvenWhereItUnderflows) {
  numerics::at_each_simd_level([] {
    Draws draw(3);
    for (int trial = 0; trial < 30; ++trial) {
      const double kappa = draw.logarithmic(0.1, 30);
      const double y_s = draw.or_ends(0, draw.logarithmic(1e-5, 10), 10);
      const std::vector<double> y = numerics::linspace(-0.7, y_s + 8, 13);
      std::vector<double> density(y.size()), slope(y.size()), log_density(y.size());
      bjorken_flow(kappa, 1, y_s, y, {density, slope, log_density});
      for (std::size_t i = 0; i < y.size(); ++i) {
        const double exact = slow_log_flow(kappa, y_s, y[i]);
        const double fall =
            (slow_log_flow(kappa, y_s, y[i] - 1e-4) - slow_log_flow(kappa, y_s, y[i] + 1e-4)) / 2e-4;
        EXPECT_NEAR(log_density[i], exact, 1e-9) << kappa << ' ' << y_s << ' ' << y[i];
        EXPECT_NEAR(density[i], std::exp(exact), 1e-9 * std::exp(exact) + 1e-300);
        EXPECT_NEAR(slope[i], fall, 1e-6 * (1 + std::abs(fall)));
      }
    }
  });
}

TEST(BjorkenFlow, WithoutFlowIsNeverWiderThanAMasslessGas) {
  const std::vector<double> y{0, std::acosh(std::sqrt(2))};
  std::vector<double> density(2);
  for (const double kappa : {1e-3, 0.1, 1.0, 10.0}) {
    bjorken_flow(kappa, 1, 0, y, {density});
    EXPECT_LT(density[1], density[0] / 2);
    EXPECT_GT(density[1], density[0] * std::exp(-kappa) / 2);
  }
}

}  // namespace
}  // namespace rapidiff::physics
