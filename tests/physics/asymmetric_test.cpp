// Unequal nuclei, and bins in a moving frame.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "numerics/simd_levels.hpp"
#include "physics/comparisons.hpp"
#include "physics/components.hpp"
#include "physics/direct_integration.hpp"
#include "physics/evolution/equation_2d.hpp"
#include "rapidiff/numerics/largest.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

Parameter named(std::string_view name) { return find_parameter(name).value(); }

Setup kaons_of(Setup setup, const std::string& state = "gfps") {
  setup.species = {lone_kaon()};
  setup.asymptotic = state;
  setup.solver.M = 10;
  return setup;
}

Parameters three_sources(const Setup& setup) {
  Parameters p = for_state(setup.asymptotic, published_row());
  return with_values(setup, p, {{"alpha", -0.5}, {"cd", 3}, {"qg_N", 5000}, {"qg_D_dt", 0.7}});
}

/// All observables that the state has, on both sides of the centre of mass.
std::vector<Bin> bins_in_frame(const Setup& setup, double y_shift) {
  std::vector<Bin> bins{{Observable::dN_deta, {y_shift - 2.2, y_shift - 1.8}},
                        {Observable::dN_deta, {y_shift - 0.3, y_shift + 0.2}},
                        {Observable::dN_deta, {y_shift + 1.5, y_shift + 1.5}},
                        {Observable::dN_dy, {y_shift + 1, y_shift + 2}},
                        {Observable::d2N_deta_dpT, {y_shift + 0.1, y_shift + 1}, {0.1, 0.6}},
                        {Observable::d2N_dy_dpT, {y_shift - 1.5, y_shift - 1}, {1, 1.5}}};
  if (setup.asymptotic == "fixed") bins.resize(4);
  for (Bin& bin : bins) bin.y_shift = y_shift;
  return bins;
}

TEST(UnequalNuclei, LeadProtonIsTheMirrorImageOfProtonLead) {
  const auto check = [](Method method, const char* state, double Dperp_dt, double tolerance) {
    SCOPED_TRACE(testing::Message() << state << ", method " << static_cast<int>(method) << ", " << Dperp_dt);
    physics::Setup setup = kaons_of(proton_lead_collision(method, 60), state);
    if (std::isfinite(Dperp_dt)) setup.solver.tolerance = 1e-5;
    Parameters p = with_values(setup, three_sources(setup), {{"Dperp_dt", Dperp_dt}, {"rho", 0.3}});
    std::vector<Bin> bins = bins_in_frame(setup, 0.465);
    const std::vector<double> proton_lead =
        yields_of(setup, bins, with_values(setup, p, {{"y_eq", -0.4}, {"qg_forward", 0.2}}));

    p = with_values(setup, p, {{"y_eq", 0.4}, {"qg_forward", 0.8}});
    for (Bin& bin : bins) bin.y_shift = -bin.y_shift;
    for (Bin& bin : bins) bin.orientation = Orientation::mirrored;
    EXPECT_GT(largest_relative_gap(yields_of(setup, bins, p), proton_lead), 0.02)
        << "the nuclei make no difference";
    setup.unequal_nuclei = Nuclei{208, 1};
    EXPECT_LT(largest_relative_gap(yields_of(setup, bins, p), proton_lead), tolerance);
  };
  for (const Method method : {Method::elements, Method::polynomial}) {
    for (const char* state : {"gfps", "hagedorn", "fixed"}) check(method, state, HUGE_VAL, 1e-7);
    check(method, "tsallis", 0.5, 1e-5);
  }
}

TEST(UnequalNuclei, TwoOfOneMassGiveTheBitsOfEqualOnes) {
  for (const Method method : {Method::elements, Method::polynomial}) {
    physics::Setup setup = lead_collision(method, 200);
    const std::vector<Bin> bins = bins_in_frame(setup, 0);
    const std::vector<double> equal = yields_of(setup, bins, three_sources(setup));
    setup.unequal_nuclei = Nuclei{208, 208};
    EXPECT_EQ(yields_of(setup, bins, three_sources(setup)), equal);
    setup.unequal_nuclei = Nuclei{1, 16};
    EXPECT_NE(yields_of(setup, bins, three_sources(setup)), equal);
    const Parameters as_thick = with_values(setup, three_sources(setup), {{"thickness", std::cbrt(setup.A)}});
    EXPECT_EQ(yields_of(setup, bins, as_thick), equal);
  }
}

TEST(UnequalNuclei, SourcesAreEvenWhereTheThicknessesCannotDiffer) {
  using Given = std::initializer_list<std::pair<const char*, double>>;
  // The sources' names; those with even yields have a star.
  const auto sources = [](const physics::Setup& setup, Given given,
                          const std::vector<std::string>& free = {}) {
    std::vector<Parameter> varied(free.size());
    std::transform(free.begin(), free.end(), varied.begin(), named);
    const Parameters p = with_values(setup, three_sources(setup), given);
    std::string names;
    for (const SourceTerm& source : sources_of(setup, p, varied))
      names += source.name + (traits_of(setup, source, p, varied).even_yields ? "* " : " ");
    return names;
  };
  const physics::Setup equal = lead_collision(Method::elements);
  const physics::Setup unequal = proton_lead_collision(Method::elements);
  EXPECT_EQ(sources(equal, {}), "gg* qg* ");
  EXPECT_EQ(sources(unequal, {}, {"thickness"}), "gg* qg* ");
  EXPECT_EQ(sources(unequal, {{"thickness_target", 1}, {"qg_forward", 0.5}}), "gg* qg* ");
  EXPECT_EQ(sources(unequal, {}), "gg qg gq ");
  EXPECT_EQ(sources(equal, {{"thickness_projectile", 2}}), "gg qg gq ");
  EXPECT_EQ(sources(equal, {}, {"thickness_target"}), "gg qg gq ");
  EXPECT_EQ(sources(equal, {}, {"thickness", "thickness_target"}), "gg qg gq ");
  EXPECT_EQ(sources(equal, {{"qg_forward", 0.5}}, {"qg_forward"}), "gg* qg gq ");
  EXPECT_EQ(sources(equal, {{"qg_forward", 0.3}}), "gg* qg gq ");
  EXPECT_EQ(sources(equal, {{"qg_forward", 0}}), "gg* gq ");

  const Parameters p = own_values(equal, Source::gg, three_sources(equal));
  const Component shifted(equal, equal.species[0], source_term(equal, Source::gg), p, {},
                          bins_in_frame(equal, 1));
  EXPECT_TRUE(shifted.is_even());
}

TEST(UnequalNuclei, AThicknessIsRelevantWhereItIsGivenAndRead) {
  const physics::Setup setup = proton_lead_collision(Method::elements);
  Parameters p = with_values(setup, three_sources(setup), {{"N", 0}});
  const auto reads = [&](const char* name) {
    return std::ranges::count(relevant_parameters(setup, bins_in_frame(setup, 0), p), named(name)) > 0;
  };
  EXPECT_FALSE(reads("thickness") || reads("thickness_projectile") || reads("thickness_target"));
  p = with_values(setup, p, {{"thickness", 2}, {"thickness_projectile", 2}});
  EXPECT_TRUE(reads("thickness") && reads("thickness_projectile") && reads("qg_forward"));
  p[named("qg_forward")] = 1;
  EXPECT_TRUE(reads("thickness") && !reads("thickness_projectile"));
}

TEST(UnequalNuclei, JacobianMatchesFiniteDifferences) {
  const auto check = [](Method method, const std::vector<std::string>& free, double Dperp_dt,
                        double tolerance) {
    physics::Setup setup = kaons_of(proton_lead_collision(method, 200));
    if (std::isfinite(Dperp_dt)) setup.solver.tolerance = 1e-4;
    const std::vector<Bin> bins = bins_in_frame(setup, 0.465);
    Parameters p =
        with_values(setup, three_sources(setup), {{"Dperp_dt", Dperp_dt}, {"Q0sq", 0.3}, {"lambda", 0.3}});
    std::vector<Varied> varied;
    std::vector<double> x;
    for (const std::string& name : free) {
      varied.push_back({named(name)});
      x.push_back(p[named(name)] = name.starts_with("thickness") ? 1.5 + x.size() : 0.3);
    }
    YieldModel model(setup, bins, {&p, 1}, varied);
    const auto [yields, derivatives] =
        jacobian_and_differences(model, bins.size(), x, [](double at) { return 1e-4 * at; });
    for (std::size_t k = 0; k < x.size(); ++k) {
      const YieldDerivative& d = derivatives[k];
      EXPECT_GT(d.effect, 1e-6) << free[k] << " has no effect";
      for (std::size_t i = 0; i < bins.size(); ++i) {
        EXPECT_NEAR(d.jacobian[i] * x[k] / yields[i], d.difference[i] * x[k] / yields[i], tolerance)
            << free[k] << ", bin " << i;
      }
    }
  };
  for (const Method method : {Method::elements, Method::polynomial}) {
    check(method, {"thickness", "Q0sq"}, HUGE_VAL, 1e-7);
    check(method, {"thickness", "thickness_projectile", "qg_forward", "Q0sq"}, HUGE_VAL, 1e-7);
    check(method, {"thickness_projectile", "thickness_target", "lambda"}, HUGE_VAL, 1e-7);
  }
  check(Method::elements, {"thickness_target", "qg_forward"}, 0.5, 1e-5);
}

TEST(UnequalNuclei, AShareOutsideItsRangeGivesNoNumber) {
  const physics::Setup setup = kaons_of(lead_collision(Method::elements, 200));
  const Parameters p = three_sources(setup);
  YieldModel model(setup, bins_in_frame(setup, 0), {&p, 1}, std::vector<Varied>{{named("qg_forward")}});
  EXPECT_TRUE(model.is_valid(std::vector{1.0}));
  EXPECT_FALSE(model.is_valid(std::vector{1.01}));
}

// A fitted thickness takes the gluon state from a table.
TEST(UnequalNuclei, TheTableOfMomentsAgreesWithTheIntegralOverPT) {
  numerics::at_each_simd_level([] {
    Draws draw(5);
    for (int trial = 0; trial < Draws::count(30); ++trial) {
      const physics::Setup setup =
          proton_lead_collision(Method::elements, draw.or_ends(4, draw.logarithmic(4, 4e4), 4e4));
      const Species species = default_species()[trial % 3];
      const Parameters p =
          with_values(setup, own_values(setup, Source::gg, published_row()),
                      {{"lambda", draw.anywhere(0, 1)},
                       {"thickness_projectile", draw.logarithmic(0.01, 30)},
                       {"thickness_target", draw.or_ends(1e-6, draw.logarithmic(0.01, 30), 1e6)}});
      const double end = rapidity_limit(setup.sqrt_s, species.mass) + 0.1;
      const std::vector<double> y = numerics::linspace(-end, end, 100);
      const auto marginal = [&](Parameter third) {
        std::vector<double> rows(4 * y.size());
        const std::vector varied{named("thickness_projectile"), named("thickness_target"), third};
        equation_of(setup, species, Source::gg, p, varied).component().initial().marginal(p, y, rows);
        // The rows start with that of the third parameter.
        rows.erase(rows.begin() + y.size(), rows.begin() + 2 * y.size());
        return rows;
      };
      const std::vector<double> tabulated = marginal(Parameter::Q0sq);
      const std::vector<double> integrated = marginal(Parameter::lambda);
      const double peak = numerics::largest(std::span(integrated).first(y.size()));
      const std::array scales{1.0, p[named("thickness_projectile")], p[named("thickness_target")]};
      const double gap = numerics::largest(tabulated.size(), [&](std::size_t i) {
        return std::abs(tabulated[i] - integrated[i]) * scales[i / y.size()] / peak;
      });
      EXPECT_LT(gap, 1e-10) << "trial " << trial << ", sqrt_s " << setup.sqrt_s << ", lambda "
                            << p[Parameter::lambda] << ", thicknesses " << scales[1] << " and " << scales[2];
    }
  });
}

TEST(UnequalNuclei, AMeshNeedNotFollowTheKinkOfTheGluonState) {
  const physics::Setup setup = proton_lead_collision(Method::elements);
  Parameters p = with_values(setup, own_values(setup, Source::gg, published_row()), {{"lambda", 0.5}});
  const RapidityEquation equation = equation_of(setup, setup.species[0], Source::gg, p);
  const InitialState& state = equation.component().initial();
  const numerics::PanelGrid grid({-3, -1.5, 0});
  const auto mass_on = [&](const numerics::PanelGrid& panels) {
    std::vector<double> f0(panels.size());
    state.marginal(p, panels.nodes(), f0);
    return panels.integrate(f0);
  };
  for (const double kink : {-0.7, -1.2, -2.3}) {
    p[named("thickness_target")] = std::exp(-kink);
    const double exact = mass_on(numerics::PanelGrid(numerics::subdivide(std::vector{-3.0, kink, 0.0}, 8)));
    Tabulation f0 = tabulate_initial(state, grid);
    f0.update(p, false);
    EXPECT_NEAR(grid.integrate(f0.values()) / exact, 1, 1e-10) << kink;
    EXPECT_GT(std::abs(mass_on(grid) / exact - 1), 1e-8) << "samples alone do as well";
  }
}

/// A density in (h, y), with one row for each h.
using JointDensity = std::function<std::vector<double>(std::span<const double> h, std::span<const double> y)>;

/// A bin's mean by quadrature over pT and over its own axis, with the Jacobian dy/deta.
double integrated_directly(const Bin& bin, const JointDensity& f, double mass, double highest_pT) {
  const numerics::Rule in_h =
      even_panels(std::asinh(bin.pT.lo / mass), std::asinh(std::min(bin.pT.hi, highest_pT) / mass), 40, 6);
  const numerics::Rule along = even_panels(0, 1, 4, 6);
  const double particles = integral(in_h, [&](double h) {
    std::vector<double> y, weights = along.weights;
    for (std::size_t j = 0; j < weights.size(); ++j) {
      double at = std::lerp(bin.rapidity.lo, bin.rapidity.hi, along.nodes[j]);
      if (uses_eta(bin.observable)) {
        const double eta = std::exchange(at, std::asinh(std::tanh(h) * std::sinh(at)));
        weights[j] *= std::tanh(h) * std::cosh(eta) / std::cosh(at);
      }
      y.push_back(at - bin.y_shift);
    }
    return std::inner_product(weights.begin(), weights.end(), f({&h, 1}, y).begin(), 0.0);
  });
  return is_per_pT(bin.observable) ? particles / bin.pT.width() : particles;
}

/// The central source on all y, whatever its symmetry.
JointDensity joint_density(const Setup& setup, const Parameters& p) {
  const RapidityEquation marginal = equation_of(setup, setup.species[0], Source::gg, p, {named("y_eq")});
  if (std::isinf(p[Parameter::Dperp_dt])) {
    return [=, f_Y = solved(marginal, p, 1).f](std::span<const double> h, std::span<const double> y) {
      std::vector<double> row(y.size());
      marginal.component().state().conditional(p, h, y, row);
      for (std::size_t j = 0; j < y.size(); ++j) row[j] *= f_Y(y[j]);
      return row;
    };
  }
  const Equation2d equation(marginal, Equation2d::Extent::whole);
  return [f = setup.solver.method == Method::elements
                  ? equation.converge(p, equation.goal(p, 1e-6)).f
                  : expand(equation.generator(p), equation.polynomial_start(p, {}), 1, setup.solver.M).f](
             std::span<const double> h, std::span<const double> y) { return sample(f, h, y); };
}

TEST(MovingFrame, AFixedTargetAgreesWithDirectIntegration) {
  constexpr double sqrt_s = 19.4;
  const auto check = [](const physics::Setup& setup, double Dperp_dt, double tolerance) {
    SCOPED_TRACE(testing::Message() << setup.asymptotic << ", method "
                                    << static_cast<int>(setup.solver.method) << ", " << Dperp_dt);
    const Parameters given =
        with_values(setup, three_sources(setup), {{"N", 1}, {"qg_N", 0}, {"T", 0.2}, {"Dperp_dt", Dperp_dt}});
    const JointDensity f = joint_density(setup, own_values(setup, Source::gg, given));
    for (const double y_shift : {beam_rapidity(sqrt_s), -beam_rapidity(sqrt_s)}) {
      std::vector<Bin> bins = bins_in_frame(setup, y_shift);
      // Behind the target, and beyond the beam.
      for (const double eta : {-0.1 * y_shift, 2.2 * y_shift})
        bins.push_back({.rapidity = {eta - 0.2, eta + 0.2}, .y_shift = y_shift});
      const std::vector<double> found = yields_of(setup, bins, given);
      for (std::size_t i = 0; i < bins.size(); ++i) {
        EXPECT_NEAR(found[i] / integrated_directly(bins[i], f, setup.species[0].mass, sqrt_s / 2), 1,
                    tolerance)
            << "y_shift " << y_shift << ", bin " << i;
      }
    }
  };
  for (const Method method : {Method::elements, Method::polynomial}) {
    for (const auto collision : {lead_collision, proton_lead_collision}) {
      for (const char* state : {"gfps", "maxwell-juttner"})
        check(kaons_of(collision(method, sqrt_s), state), HUGE_VAL, 1e-5);
      check(kaons_of(collision(method, sqrt_s), "tsallis"), 0.5, 1e-4);
    }
  }
}

TEST(MovingFrame, OnePTCarriesEachEtaToOneRapidity) {
  const physics::Setup setup = kaons_of(proton_lead_collision(Method::elements, 200), "fixed");
  const Parameters p = three_sources(setup);
  std::vector<Bin> in_laboratory, at_rest;
  for (const double y_shift : {0.465, 5.3}) {
    for (const double eta : {-0.5, 0.3, 6.0}) {
      in_laboratory.push_back({.rapidity = {eta, eta + 0.5}, .y_shift = y_shift});
      const auto y = [&](double edge) { return rapidity(edge, p[named("pT0")], 0.4937) - y_shift; };
      Bin& same = at_rest.emplace_back(Bin{Observable::dN_dy, {y(eta), y(eta + 0.5)}});
      same.factor = same.rapidity.width() / 0.5;
    }
  }
  EXPECT_LT(largest_relative_gap(yields_of(setup, in_laboratory, p), yields_of(setup, at_rest, p)), 1e-9);
}

}  // namespace
}  // namespace rapidiff::physics
