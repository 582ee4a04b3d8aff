// The marked values come from `python3 -m tools.reference`, an independent NumPy implementation of the model.
// tests/end_to_end/test_reference.py holds them to it.

#include <gtest/gtest.h>

#include <cmath>

#include "numerics/simd_levels.hpp"
#include "physics/components.hpp"

namespace rapidiff::physics {
namespace {

void expect_values(std::span<const double> found, const std::vector<double>& expected, double tolerance) {
  ASSERT_GE(found.size(), expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) EXPECT_NEAR(found[i], expected[i], tolerance) << i;
}

std::vector<double> marginal_at(const Setup& setup, const Species& species, Source source,
                                const Parameters& given, const std::vector<double>& y) {
  const Parameters p = own_values(setup, source, given);
  return solved(equation_of(setup, species, source, p), p, 1e-6).at(y);
}

std::vector<double> central_pions_at(const Setup& setup, const Parameters& given,
                                     const std::vector<double>& y) {
  return marginal_at(setup, default_species()[0], Source::gg, given, y);
}

TEST(CheckValues, AsymptoticState) {
  numerics::at_each_simd_level([] {
    const AsymptoticMarginals state =
        asymptotic_marginals(lead_collision(Method::polynomial), default_species()[0], Source::gg,
                             published_row(), std::vector{0.0, 8.0, 10.0}, std::vector{0.2, 1.0, 4.0});
    expect_values(state.f_y, /* reference: f_eq_y */ {0.0626043, 0.03087793, 0.00078669}, 1e-8);
    expect_values(state.f_pT, /* reference: f_eq_pT */ {1.52191493, 0.28726639, 0.00074137}, 2e-8);
  });
}

TEST(CheckValues, BlastWave) {
  physics::Setup setup = lead_collision(Method::elements);
  setup.asymptotic = "blast-wave";
  const Parameters p = with_values(setup, {}, {{"T", 0.095}, {"beta_s", 0.88}, {"flow_n", 0.7}});
  const auto expect_spectrum = [&](const Species& species, const std::vector<double>& expected) {
    const std::vector<double> found =
        asymptotic_marginals(setup, species, Source::gg, p, {}, std::vector{0.2, 1.0, 4.0}).f_pT;
    for (std::size_t i = 0; i < expected.size(); ++i) EXPECT_NEAR(found.at(i) / expected[i], 1, 1e-6) << i;
  };
  expect_spectrum(default_species()[0], /* reference: blast_wave_pion */ {1.417435, 0.3114728, 0.0001029346});
  expect_spectrum(default_species()[2],
                  /* reference: blast_wave_proton */ {0.15999545, 0.5940203, 0.006666811});
}

TEST(CheckValues, TsallisSpectrum) {
  physics::Setup setup = lead_collision(Method::elements);
  setup.asymptotic = "tsallis";
  const Parameters p = with_values(setup, {}, {{"T", 0.17}, {"tsallis_n", 7}});
  const std::vector<double> found =
      asymptotic_marginals(setup, default_species()[0], Source::gg, p, {}, std::vector{0.2, 1.0, 4.0}).f_pT;
  const std::vector<double> expected = /* reference: tsallis */ {1.483139, 0.2865413, 0.002146422};
  for (std::size_t i = 0; i < expected.size(); ++i) EXPECT_NEAR(found.at(i) / expected[i], 1, 1e-6) << i;
}

TEST(CheckValues, ThermalStatesWithTransverseExpansion) {
  const auto marginal = [](const char* state) {
    physics::Setup setup = lead_collision(Method::elements);
    setup.asymptotic = state;
    const Parameters p = with_values(setup, {}, {{"T", 0.1}, {"beta_s", 0.8}, {"y_s", 1}});
    return asymptotic_marginals(setup, default_species()[0], Source::gg, p, std::vector{0.0, 2.0}, {}).f_y;
  };
  expect_values(marginal("maxwell-juttner"), /* reference: maxwell_juttner_flow */ {0.4691753, 0.01541234},
                1e-7);
  expect_values(marginal("hagedorn"), /* reference: hagedorn_flow */ {0.4575014, 0.02124242}, 1e-7);
}

TEST(CheckValues, InitialState) {
  Parameters p = published_row();
  p[Parameter::D_dt] = 0;
  expect_values(central_pions_at(lead_collision(Method::elements), p, {0, 2, 6}),
                /* reference: f0 */ {0.10944315, 0.10067454, 0.02075988}, 1e-8);
}

// Ending at x = 1 instead would raise f0(0) by 3e-6.
TEST(CheckValues, InitialStateEndsAtHalfTheCollisionEnergy) {
  Parameters p = published_row();
  p[Parameter::D_dt] = 0;
  expect_values(central_pions_at(lead_collision(Method::elements, 17), p, {0, 0.5, 2}),
                /* reference: f0_17_GeV */ {0.364866872, 0.332341716, 0.063085133}, 1e-8);
}

TEST(CheckValues, PolynomialSpectrum) {
  Parameters p = published_row();
  const auto solve = [&p] {
    return solve_source(lead_collision(Method::polynomial), default_species()[0], Source::gg, p);
  };
  expect_values(solve().eigenvalues,
                /* reference: eigenvalues */ {0, 0.00443126, 0.08618074, 0.15323031, 0.28704687}, 1e-8);
  p[Parameter::alpha] = 0;
  SourceSolution solution = solve();
  EXPECT_EQ(solution.eigenvalues.size(), 26U);
  expect_values(solution.eigenvalues,
                /* reference: eigenvalues_alpha_0 */ {0, 0.03846776, 0.15136341, 0.33160130, 0.56859946},
                1e-8);
  for (double& c : solution.coefficients) c = std::abs(c);
  expect_values(solution.coefficients,
                /* reference: coefficients_alpha_0 */ {1, 0, 0.62573354, 0, 0.08076230, 0, 0.04194554}, 1e-8);
}

TEST(CheckValues, LowestEigenvalueKeepsFallingWhereDiffusionVanishes) {
  physics::Setup setup = lead_collision(Method::polynomial);
  std::vector<double> lowest;
  for (const int M : {15, 50, 100}) {
    setup.solver.M = M;
    lowest.push_back(
        measure_convergence(setup, default_species()[0], Source::gg, published_row()).eigenvalues[1]);
  }
  expect_values(lowest, /* reference: lambda_1_by_M */ {0.00666, 0.00249, 0.00132}, 1e-5);
}

TEST(CheckValues, FinalMarginal) {
  expect_values(central_pions_at(lead_collision(Method::polynomial), published_row(), {0, 2, 6}),
                /* reference: f_polynomial */ {0.10918327, 0.09613018, 0.02864344}, 1e-8);
  expect_values(central_pions_at(lead_collision(Method::elements), published_row(), {0, 2, 6}),
                /* reference: f_converged */ {0.10944315, 0.09615320, 0.02862385}, 1e-8);
}

TEST(CheckValues, BinYields) {
  numerics::at_each_simd_level([] {
    const std::vector<Bin> bins{{Observable::dN_deta, {0, 0.25}},
                                {Observable::dN_deta, {5.25, 5.5}},
                                {Observable::d2N_deta_dpT, {-0.8, 0.8}, {0.15, 0.2}},
                                {Observable::d2N_deta_dpT, {-0.8, 0.8}, {3.8, 4}}};
    const std::vector<double> expected =
        /* reference: bin_yields */ {1560.1119, 756.83255, 2019.0550, 1.9995419};
    const std::vector<double> found = yields_of(lead_collision(Method::polynomial), bins, published_row());
    for (std::size_t i = 0; i < bins.size(); ++i) EXPECT_NEAR(found[i] / expected[i], 1, 1e-6) << i;
  });
}

TEST(CheckValues, BinYieldsWithAFormulaForTheDiffusivity) {
  physics::Setup setup = lead_collision(Method::elements);
  setup.central.diffusivity = formula("0.2 + tanh(y / 2)^2");
  const std::vector<Bin> bins{{Observable::dN_deta, {-2.7, -2.6}},
                              {Observable::dN_deta, {0, 0.1}},
                              {Observable::dN_deta, {2.6, 2.7}},
                              {Observable::d2N_deta_dpT, {-1, 0.3}, {1, 1.5}}};
  const std::vector<double> expected =
      /* reference: formula_diffusivity_bins */ {1515.573, 1538.793, 1515.573, 356.5456};
  const std::vector<double> found = yields_of(setup, bins, published_row());
  for (std::size_t i = 0; i < bins.size(); ++i) EXPECT_NEAR(found[i] / expected[i], 1, 1e-6) << i;
}

TEST(CheckValues, ProtonLeadBinYields) {
  physics::Setup setup = proton_lead_collision(Method::elements);
  setup.asymptotic = "tsallis";
  std::vector<Bin> bins{{Observable::dN_deta, {-2.7, -2.6}},
                        {Observable::dN_deta, {0, 0.1}},
                        {Observable::dN_deta, {2.6, 2.7}},
                        {Observable::d2N_deta_dpT, {-1, 0.3}, {1, 1.5}}};
  for (Bin& bin : bins) bin.y_shift = 0.465;
  const Parameters state = with_values(setup, {}, {{"T", 0.17}, {"tsallis_n", 7}, {"y_eq", -0.8}});
  const auto expect_yields = [&](const Parameters& p, const std::vector<double>& expected) {
    const std::vector<double> found = yields_of(setup, bins, p);
    for (std::size_t i = 0; i < bins.size(); ++i) EXPECT_NEAR(found[i] / expected[i], 1, 1e-6) << i;
  };
  expect_yields(with_values(setup, state, {{"N", 1}, {"D_dt", 1}, {"alpha", -0.5}}),
                /* reference: proton_lead_central */ {0.0977834, 0.07472029, 0.06711377, 0.0161411});
  expect_yields(with_values(setup, state, {{"qg_N", 1}, {"qg_D_dt", 2}, {"qg_forward", 1}}),
                /* reference: proton_lead_forward */ {0.001579381, 0.01007608, 0.06050371, 0.00162155});
  expect_yields(with_values(setup, state, {{"qg_N", 1}, {"qg_D_dt", 2}, {"qg_forward", 0}}),
                /* reference: proton_lead_backward */ {0.06721573, 0.01110705, 0.001941634, 0.00322809});
}

TEST(CheckValues, FragmentationSource) {
  const physics::Setup setup = lead_collision(Method::elements);
  const Species proton = default_species()[2];
  Parameters p = published_row();
  p[Parameter::qg_y_s] = 3;
  const auto mean_y = [&](double T, double D_dt) {
    p[Parameter::qg_T] = T;
    p[Parameter::qg_D_dt] = D_dt;
    return solve_source(setup, proton, Source::qg, p).mean_y;
  };
  expect_values(std::vector{mean_y(0.486, 0), mean_y(0.486, 0.05), mean_y(0.486, 1)},
                /* reference: qg_mean_y */ {4.6671889, 4.2734260, 2.3622931}, 2e-7);
  EXPECT_NEAR(mean_y(0.156, 0.5), /* reference: qg_cold_mean_y */ 2.4916138, 2e-7);
  expect_values(marginal_at(setup, proton, Source::qg, p, {3}), /* reference: qg_cold_f */ {0.61153646},
                2e-8);
}

}  // namespace
}  // namespace rapidiff::physics
