// The marked values come from `python3 -m tools.reference`, an independent NumPy implementation of the model.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "physics/comparisons.hpp"
#include "physics/components.hpp"
#include "physics/evolution/equation_2d.hpp"
#include "rapidiff/numerics/largest.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/physics/kinematics.hpp"
#include "rapidiff/physics/source_solution.hpp"

namespace rapidiff::physics {
namespace {

using enum Parameter;
using Extent = Equation2d::Extent;

Setup lone_species(int species, const std::string& state = "gfps", double sqrt_s = 2760) {
  Setup setup = lead_collision(Method::elements, sqrt_s);
  setup.species = {default_species()[species]};
  setup.asymptotic = state;
  return setup;
}

Equation2d central_pions(const Setup& setup, const Parameters& p, const std::vector<Parameter>& varied = {}) {
  return {equation_of(setup, default_species()[0], Source::gg, p, varied), Extent::folded};
}

/// All but those with a single pT.
std::vector<std::string> states_in_two_dimensions() {
  std::vector<std::string> states = asymptotic_state_names();
  std::erase(states, "fixed");
  return states;
}

Parameters published_with(double transverse, double shear = 0) {
  Parameters p = published_row();
  p[Dperp_dt] = transverse;
  p[rho] = shear;
  return with_defaults(p, lead_collision(Method::elements));
}

/// dN/deta, and a pT spectrum from its peak far into the tail.
std::vector<Bin> spectra_to(double eta_end, double pT_end) {
  std::vector<Bin> bins(4);
  for (int k = 0; k < 4; ++k) bins[k].rapidity = {eta_end * k / 4, eta_end * (k + 1) / 4};
  for (int k = 0; k < 10; ++k) {
    const double lo = 0.05 * std::pow(pT_end / 0.05, k / 9.0);
    bins.push_back({Observable::d2N_deta_dpT, {0.5, 1.5}, {lo, 1.1 * lo}});
  }
  return bins;
}

/// The integral over h of a density on the solution's grid, at its j-th y: the trapezoidal rule on all rows
/// and on every other one, extrapolated.
double integral_over_h(const SourceSolution& f, const std::vector<double>& density, std::size_t j) {
  const auto trapezoid = [&](std::size_t stride) {
    double sum = 0;
    for (std::size_t i = stride; i < f.h.size(); i += stride)
      sum += (f.h[i] - f.h[i - stride]) *
             (density[i * f.y.size() + j] + density[(i - stride) * f.y.size() + j]) / 2;
    return sum;
  };
  return (4 * trapezoid(1) - trapezoid(2)) / 3;
}

TEST(TwoDimensions, MeanTransverseRapidityHasItsCheckValues) {
  const std::vector transverse{0.0, 0.1, 1.0};
  const std::vector expected = /* reference: mean_h */ {3.288571, 3.007528, 2.047740};
  for (std::size_t k = 0; k < expected.size(); ++k) {
    const Parameters p = published_with(transverse[k]);
    const solver::PlaneField f = central_pions(lead_collision(Method::elements), p).converge(p, {}).f;
    numerics::GridFunction in_h = marginal_x(f);
    for (std::size_t i = 0; i < in_h.values.size(); ++i) in_h.values[i] *= in_h.grid.nodes()[i];
    EXPECT_NEAR(in_h.grid.integrate(in_h.values), expected[k], 2e-6);
    EXPECT_NEAR(integral(f), 1, 1e-12);
  }
}

TEST(TwoDimensions, GeneralPathEqualsKroneckerPath) {
  const Parameters p = published_with(1);
  const Equation2d product = central_pions(lead_collision(Method::elements), p);
  const Equation2d general = central_pions(lead_collision(Method::elements), p, {rho});
  ASSERT_FALSE(product.generator(p).coupling);
  ASSERT_TRUE(general.generator(p).coupling);
  const solver::PlaneSolution solution = product.converge(p, {});
  const solver::PlaneElements elements(solution.resolution);
  const solver::PlaneField f = elements.evolve(general.generator(p), elements.start(general.initial(p)), 1);
  EXPECT_LT(peak(difference(f, solution.f)) / peak(f), 1e-8);
  EXPECT_NEAR(integral(f), 1, 1e-12);
}

TEST(TwoDimensions, FastTransverseDiffusionGivesTheProductStateDownToAMillionthOfThePeak) {
  const physics::Setup setup = lead_collision(Method::elements);
  const std::vector<Bin> bins = spectra_to(8, 11);
  const std::vector<double> limit = yields_of(setup, bins, published_row());
  EXPECT_LT(limit.back(), 1e-6 * numerics::largest(std::span(limit).subspan(4)));
  EXPECT_LT(largest_relative_gap(yields_of(setup, bins, published_with(100)), limit), 1e-4);
}

// While h relaxes, rho drags y along by about rho sqrt(D_dt / Dperp_dt).
TEST(TwoDimensions, FastTransverseDiffusionTendsToTheLimitWithItsEffectiveDiffusivity) {
  for (const std::string& state : states_in_two_dimensions()) {
    SCOPED_TRACE(state);
    physics::Setup setup = lone_species(1, state, 200);
    const std::vector<Bin> bins = spectra_to(5, 2);
    Parameters p = for_state(state, published_row());
    p[T] = 0.3;
    p[y_s] = 3;
    p[alpha] = -0.5;
    const std::vector<double> unsheared = yields_of(setup, bins, p);
    p[rho] = 0.8;
    const std::vector<double> limit = yields_of(setup, bins, p);
    EXPECT_GT(largest_relative_gap(unsheared, limit), 0.02);
    setup.solver.tolerance = 1e-5;
    const auto gap_at = [&](double transverse) {
      p[Dperp_dt] = transverse;
      return largest_relative_gap(yields_of(setup, bins, p), limit);
    };
    const double gap = gap_at(1e6);
    EXPECT_LT(gap, 2e-3);
    EXPECT_NEAR(gap_at(1e4) / gap, 10, 1.5);
  }
}

TEST(TwoDimensions, HugeTransverseDiffusivityCountsItsCapInTheError) {
  const physics::Setup setup = lone_species(1, "maxwell-juttner", 200);
  const std::vector<Bin> bins = spectra_to(5, 2);
  Parameters p = published_row();
  p[rho] = 0.8;
  const std::vector<double> limit = yields_of(setup, bins, p);
  p[Dperp_dt] = 1e20;
  YieldModel model(setup, bins, {&p, 1});
  std::vector<double> yields(bins.size());
  model.evaluate({}, yields);
  const Accuracy accuracy = model.accuracy({});
  EXPECT_FALSE(accuracy.tolerance_met);
  for (std::size_t i = 0; i < bins.size(); ++i)
    EXPECT_NEAR(accuracy.yield_error[i], std::abs(yields[i] - limit[i]), 2e-5 * limit[i]) << i;
  EXPECT_GT(largest_relative_gap(yields, limit), 1e-4);
}

// On so coarse a mesh some modes of the elements grow, at rates that pass through all values with Dperp_dt.
TEST(TwoDimensions, SpuriousGrowingModesSpoilNoSolutionOnAFixedMesh) {
  const physics::Setup setup = lone_species(1, "maxwell-juttner", 200);
  Parameters p = published_row();
  p[rho] = 0.8;
  p[Dperp_dt] = 1e6;
  p = with_defaults(p, setup);
  const Equation2d problem(equation_of(setup, setup.species[0], Source::gg, p), Extent::folded);
  const solver::PlaneSolution solution = problem.converge(p, {1e-6, spike_radius});
  EXPECT_TRUE(solution.goal_met());
  solver::PlaneResolution coarse = solution.resolution;
  coarse.x.edges = numerics::linspace(0, coarse.x.edges.back(), 9);
  coarse.y.edges = numerics::linspace(0, coarse.y.edges.back(), 7);
  const solver::PlaneElements elements(coarse);
  const solver::PlaneElements::State start = elements.start(problem.initial(p));
  for (int k = 0; k < 30; ++k, p[Dperp_dt] /= 1.3)
    EXPECT_LT(peak(difference(elements.evolve(problem.generator(p), start, 1), solution.f)), 0.02) << k;
}

TEST(TwoDimensions, FragmentationSourceKeepsItsMarginalWhereTheAxesAreIndependent) {
  const physics::Setup setup = lone_species(2);
  Parameters p = published_with(0.5);
  p[qg_y_s] = 3;
  p[qg_T] = 0.156;
  p[qg_D_dt] = 0.5;
  const std::vector times{0.0, 0.5, 1.0};
  const SourceSolution f = solve_source(setup, setup.species[0], Source::qg, p, times);
  EXPECT_TRUE(f.tolerance_met);
  EXPECT_NEAR(f.mean_y, /* reference: qg_cold_mean_y */ 2.4916138, 1e-6);
  ASSERT_EQ(f.joint_snapshots.size(), times.size());
  for (std::size_t k = 0; k < times.size(); ++k) {
    Parameters then = own_values(setup, Source::qg, p);
    then[D_dt] *= times[k];
    const std::vector<double> expected =
        solved(equation_of(setup, setup.species[0], Source::qg, then), then, 1e-8).at(f.y);
    const auto gap = [&](std::size_t j) {
      return std::abs(integral_over_h(f, f.joint_snapshots[k], j) - expected[j]);
    };
    // The bound is that of the integral over so few rows, not of the solver.
    EXPECT_LT(numerics::largest(f.y.size(), gap) / numerics::largest(expected), 1e-4) << times[k];
  }
  p[qg_D_dt] /= 2;
  p[Dperp_dt] /= 2;
  const SourceSolution half = solve_source(setup, setup.species[0], Source::qg, p);
  const double highest = numerics::largest(half.f_joint_final);
  ASSERT_EQ(half.y, f.y);
  for (std::size_t k = 0; k < half.f_joint_final.size(); ++k)
    ASSERT_NEAR(f.joint_snapshots[1][k], half.f_joint_final[k], 2e-6 * highest);
}

TEST(TwoDimensions, DerivativesMatchCentralDifferences) {
  for (const auto& [state, transverse] :
       {std::pair{"gfps", 3.0}, {"hagedorn", 3.0}, {"hagedorn", HUGE_VAL}}) {
    physics::Setup setup = lone_species(0, state, 62.4);
    setup.solver.tolerance = 1e-4;
    const std::vector<Bin> bins = spectra_to(4, 3);
    const Parameters p = published_with(transverse, 0.4);
    std::vector<Varied> varied{{D_dt}, {rho}, {T}, {y_s}, {Q0sq}};
    if (std::isfinite(transverse)) varied.push_back({Dperp_dt});
    std::vector<double> x(varied.size());
    for (std::size_t k = 0; k < x.size(); ++k) x[k] = varied[k].parameter == y_s ? 3 : p[varied[k].parameter];
    YieldModel model(setup, bins, {&p, 1}, varied);
    model.adapt(x);
    const auto [yields, derivatives] =
        jacobian_and_differences(model, bins.size(), x, [](double) { return 1e-4; });
    for (std::size_t k = 0; k < x.size(); ++k) {
      for (std::size_t i = 0; i < bins.size(); ++i) {
        EXPECT_NEAR(derivatives[k].jacobian[i], derivatives[k].difference[i], 5e-4 * yields[i])
            << state << ' ' << transverse << ' ' << info(varied[k].parameter).name << ' ' << i;
      }
    }
  }
}

void expect_honest_errors_in(std::span<const std::string> states) {
  Draws draws(6);
  for (int draw = 0; draw < Draws::count(2 * static_cast<int>(states.size())); ++draw) {
    physics::Setup setup =
        lone_species(draw / 2 % 3, states[draw % states.size()], draws.logarithmic(17, 40000));
    const double y_b = beam_rapidity(setup.sqrt_s);
    Parameters p = for_state(setup.asymptotic, published_row());
    p[D_dt] = p[qg_D_dt] = draws.logarithmic(0.05, 100);
    p[alpha] = draws.anywhere(-1, 2);
    p[T_hat] = draws.uniform(0.15, 1);
    p[cd] = draws.logarithmic(0.2, 6);
    p[y_s] = p[qg_y_s] = draws.anywhere(0, y_b);
    p[Dperp_dt] = draws.logarithmic(0.03, 1e5);
    p[rho] = draws.or_ends(0, draws.uniform(-0.9, 0.9), 0);
    if (draws.uniform(0, 3) < 1) std::swap(p[N], p[qg_N] = 0);
    SCOPED_TRACE(testing::Message() << "draw " << draw << ": " << setup.asymptotic << " s=" << setup.sqrt_s
                                    << " N=" << p[N] << " D_dt=" << p[D_dt] << " alpha=" << p[alpha]
                                    << " T_hat=" << p[T_hat] << " cd=" << p[cd] << " y_s=" << p[y_s]
                                    << " Dperp_dt=" << p[Dperp_dt] << " rho=" << p[rho]);
    const std::vector<Bin> bins = spectra_to(y_b, std::min(12.0, setup.sqrt_s / 3));
    YieldModel model(setup, bins, {&p, 1});
    std::vector<double> yields(bins.size());
    model.evaluate({}, yields);
    const Accuracy accuracy = model.accuracy({});
    EXPECT_TRUE(accuracy.tolerance_met);
    setup.solver.tolerance = 4e-8;
    const std::vector<double> better = yields_of(setup, bins, p);
    for (std::size_t i = 0; i < bins.size(); ++i) {
      EXPECT_TRUE(std::isfinite(yields[i] + accuracy.yield_error[i])) << i;
      const auto spectrum = i < 4 ? std::span(better).first(4) : std::span(better).subspan(4);
      if (better[i] < 1e-6 * numerics::largest(spectrum)) continue;
      EXPECT_NEAR(yields[i] / better[i], 1, 1e-4) << i;
      EXPECT_NEAR(yields[i], better[i], accuracy.yield_error[i] + 1e-6 * better[i]) << i;
    }
  }
}

TEST(TwoDimensions, MeetsItsToleranceAndEstimatesItsErrorHonestly) {
  const std::vector<std::string> states = states_in_two_dimensions();
  expect_honest_errors_in(std::span(states).first(3));  // the paper's
  expect_honest_errors_in(std::span(states).subspan(3));
}

TEST(PolynomialsInTwoDimensions, EigenvaluesOfAProductStateAreSumsOfThoseOfItsAxes) {
  physics::Setup setup = lone_species(0);
  setup.solver = {Method::polynomial, 6};
  const Equation2d general = central_pions(setup, published_with(2), {rho});
  const auto eigenvalues = [&](const Parameters& p) {
    return measure_convergence(setup, setup.species[0], Source::gg, p).eigenvalues;
  };
  Parameters p = published_with(2);
  const std::vector<double> in_y = eigenvalues(published_row());
  p[D_dt] = 0;
  const std::vector<double> in_h = eigenvalues(p);  // each as often as there are polynomials in y
  p = published_with(2);
  std::vector<double> sums;
  for (std::size_t n = 0; n < in_h.size(); ++n) sums.push_back(in_h[n] + p[D_dt] * in_y[n % in_y.size()]);
  std::sort(sums.begin(), sums.end());
  const std::vector<double> dense =
      expand(general.generator(p), general.polynomial_start(p, {&p, 1}), 1, setup.solver.M).eigenvalues;
  for (const std::vector<double>& found : {dense, eigenvalues(p)}) {
    ASSERT_EQ(found.size(), 49U);
    for (std::size_t n = 0; n < found.size(); ++n) EXPECT_NEAR(found[n], sums[n], 1e-7) << n;
  }
}

TEST(PolynomialsInTwoDimensions, AgreeWithElementsOnlyWhereTheInitialStateIsNotInTheTail) {
  physics::Setup setup = lone_species(2, "gfps", 17);
  Parameters p = published_row();
  p[alpha] = 0;
  p[T_hat] = 1;
  p[cd] = 5;
  p[Dperp_dt] = 0.5;
  p[rho] = 0.5;
  const std::vector<Bin> bins = spectra_to(2, 2);
  const std::vector<double> converged = yields_of(setup, bins, p);
  setup.solver = {Method::polynomial, 30};
  EXPECT_LT(largest_relative_gap(yields_of(setup, bins, p), converged), 1e-4);
  EXPECT_FALSE(YieldModel(setup, bins, {&p, 1}).accuracy({}).diverging);

  setup = lone_species(0, "maxwell-juttner");
  setup.solver = {Method::polynomial, 12};
  p = published_with(0.02);
  EXPECT_TRUE(YieldModel(setup, bins, {&p, 1}).accuracy({}).diverging);
}

}  // namespace
}  // namespace rapidiff::physics
