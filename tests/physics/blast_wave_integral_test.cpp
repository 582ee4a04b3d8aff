#include "physics/kernels/blast_wave_integral.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "physics/direct_integration.hpp"
#include "physics/draws.hpp"
#include "physics/kernels/radial_shells.hpp"
#include "physics/kernels/scaled_bessel.hpp"

namespace rapidiff::physics {
namespace {

double log_spectrum(const BlastWave& wave, double pT) {
  double value = NAN;
  blast_wave(wave, {&pT, 1}, {.log_density = {&value, 1}});
  return value;
}

/// The corners of the range of the parameters, and seeded points within it.
std::vector<BlastWave> swept_waves() {
  std::vector<BlastWave> waves;
  for (const double flow_n : {0.1, 5.0}) {
    for (const double beta_s : {0.01, 0.99}) {
      waves.push_back({3, 0.02, beta_s, flow_n});
      waves.push_back({0.14, 2, beta_s, flow_n});
    }
  }
  Draws draw(1);
  while (waves.size() < 60) {
    waves.push_back({draw.logarithmic(0.14, 3), draw.logarithmic(0.02, 2), 1 - draw.logarithmic(0.01, 1),
                     draw.logarithmic(0.1, 5)});
  }
  return waves;
}

testing::Message described(const BlastWave& w, double pT) {
  return testing::Message() << "m " << w.mass << ", T " << w.T << ", beta_s " << w.beta_s << ", flow_n "
                            << w.flow_n << ", pT " << pT;
}

TEST(ScaledBessel, AgreesWithTheStandardLibrary) {
  for (int k = -3000; k < 945; k += 5) {
    const double x = std::exp2(k / 100.0);
    const long double wide = x;
    EXPECT_NEAR(scaled_bessel_i(x).order_0 / (std::exp(-wide) * std::cyl_bessel_il(0, x)), 1, 1e-12) << x;
    EXPECT_NEAR(scaled_bessel_i(x).order_1 / (std::exp(-wide) * std::cyl_bessel_il(1, x)), 1, 1e-12) << x;
    EXPECT_NEAR(scaled_bessel_k(x).order_0 / (std::exp(wide) * std::cyl_bessel_kl(0, x)), 1, 1e-12) << x;
    EXPECT_NEAR(scaled_bessel_k(x).order_1 / (std::exp(wide) * std::cyl_bessel_kl(1, x)), 1, 1e-12) << x;
  }
}

TEST(RadialShells, GiveTheMomentsOfTheFlow) {
  for (const BlastWave& wave : swept_waves()) {
    double area = 0;
    double square = 0;
    double log_square = 0;
    for (const RadialShell& shell : radial_shells(wave.beta_s, wave.flow_n, wave.mass / wave.T)) {
      const double term = shell.weight * std::pow(shell.sinh_rho / shell.cosh_rho / wave.beta_s, 2);
      area += shell.weight;
      square += term;
      log_square += term * shell.log_r;
    }
    SCOPED_TRACE(described(wave, 0));
    EXPECT_NEAR(area, 0.5, 1e-10);
    EXPECT_NEAR(square, 1 / (2 + 2 * wave.flow_n), 1e-10);
    EXPECT_NEAR(log_square, -1 / std::pow(2 + 2 * wave.flow_n, 2), 1e-10);
  }
}

TEST(BlastWave, HasItsCheckValues) {
  const auto expect_spectrum = [](double mass, const std::vector<double>& expected) {
    const auto spectrum = [&](double pT) { return std::exp(log_spectrum({mass, 0.095, 0.88, 0.7}, pT)); };
    const double total = integral(even_panels(0, 20, 100), spectrum);
    const std::vector pT{0.2, 1.0, 4.0};
    for (std::size_t i = 0; i < pT.size(); ++i) EXPECT_NEAR(spectrum(pT[i]) / total / expected[i], 1, 1e-6);
  };
  expect_spectrum(0.1396, /* reference: blast_wave_pion */ {1.417435, 0.3114728, 0.0001029346});
  expect_spectrum(0.9383, /* reference: blast_wave_proton */ {0.15999545, 0.5940203, 0.006666811});
}

TEST(BlastWave, AgreesWithDirectIntegration) {
  const numerics::Rule radii = panels_halved_at_ends(40, 50, 16, 12);
  for (const BlastWave& wave : swept_waves()) {
    for (const double pT : {0.01, 0.5 * wave.mass, 3 * wave.mass, 30 * wave.T, 500 * wave.T}) {
      const double found = log_spectrum(wave, pT);
      const double mT = std::hypot(pT, wave.mass);
      const double ratio = integral(radii, [&](double r) {
        const double rho = std::atanh(wave.beta_s * std::pow(r, wave.flow_n));
        const double a = pT * std::sinh(rho) / wave.T;
        const double b = mT * std::cosh(rho) / wave.T;
        return pT * mT * r * scaled_bessel_i(a).order_0 * scaled_bessel_k(b).order_1 *
               std::exp(a - b - found);
      });
      EXPECT_NEAR(ratio, 1, 1e-8) << described(wave, pT);
    }
  }
}

TEST(BlastWave, DerivativesAgreeWithDifferences) {
  for (const BlastWave& wave : swept_waves()) {
    for (const double pT : {0.01, wave.mass, 100 * wave.T}) {
      SCOPED_TRACE(described(wave, pT));
      double by_pT = NAN;
      double by_T = NAN;
      double by_beta_s = NAN;
      double by_flow_n = NAN;
      blast_wave(wave, {&pT, 1}, {{}, {&by_pT, 1}, {&by_T, 1}, {&by_beta_s, 1}, {&by_flow_n, 1}});
      const auto expect_derivative = [&](double found, double x, const auto& f) {
        EXPECT_NEAR(x * found, x * difference_quotient(x, 1e-5 * x, f), 1e-7 * (1 + std::abs(x * found)))
            << x;
      };
      expect_derivative(by_pT, pT, [&](double x) { return log_spectrum(wave, x); });
      for (const auto& pair : {std::pair{by_T, &BlastWave::T},
                               {by_beta_s, &BlastWave::beta_s},
                               {by_flow_n, &BlastWave::flow_n}}) {
        expect_derivative(pair.first, wave.*pair.second, [&](double x) {
          BlastWave moved = wave;
          moved.*pair.second = x;
          return log_spectrum(moved, pT);
        });
      }
    }
  }
}

TEST(BlastWave, IsThermalWithoutFlow) {
  const double pT = 0.8;
  for (const double beta_s : {0.0, 1e-200, 1e-7}) {
    const BlastWave wave{0.6, 0.2, beta_s, 0.7};
    EXPECT_NEAR(log_spectrum(wave, pT), std::log(pT / 2 * std::cyl_bessel_k(1, 5)), 1e-10);
    double by_beta_s = NAN;
    blast_wave(wave, {&pT, 1}, {.by_beta_s = {&by_beta_s, 1}});
    EXPECT_NEAR(by_beta_s, 0, 10 * beta_s);
  }
}

TEST(BlastWave, FarTailHasTheBlueShiftOfTheSurface) {
  const double pT = 1400;
  for (const BlastWave& wave : swept_waves()) {
    double by_pT = NAN;
    blast_wave(wave, {&pT, 1}, {.by_pT = {&by_pT, 1}});
    const double slope = -std::exp(-std::atanh(wave.beta_s)) / wave.T;
    EXPECT_NEAR(by_pT, slope, 1e-3 * -slope + 2 / pT) << described(wave, pT);
    EXPECT_NEAR(log_spectrum(wave, pT), slope * pT, 1e-3 * -slope * pT + 15) << described(wave, pT);
  }
}

}  // namespace
}  // namespace rapidiff::physics
