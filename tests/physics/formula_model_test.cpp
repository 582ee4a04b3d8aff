// Models other than the paper's, against closed forms and against twins that are put together differently.

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "physics/components.hpp"
#include "physics/direct_integration.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

Setup only_kaons(Method method = Method::elements) {
  Setup setup = lead_collision(method, 200);
  setup.species = {lone_kaon()};
  return setup;
}

std::vector<Bin> across(Observable observable, double shift = 0) {
  std::vector<Bin> bins;
  for (const double at : {-3.0, -1.7, -0.2, 0.6, 1.4, 2.9})
    bins.push_back({observable, {at + shift, at + shift + 0.4}});
  return bins;
}

std::vector<Bin> in_eta_and_pT() {
  std::vector<Bin> bins = across(Observable::dN_deta);
  for (const double pT : {0.1, 0.8, 3.0})
    bins.push_back({Observable::d2N_deta_dpT, {-1, 0.3}, {pT, 1.2 * pT}});
  return bins;
}

void expect_ratios_near_1(const std::vector<double>& found, const std::vector<double>& expected,
                          double tolerance) {
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i)
    EXPECT_NEAR(found[i] / expected[i], 1, tolerance) << "bin " << i;
}

/// Gaussian sources that relax towards a Gaussian at a constant diffusivity.
struct AnalyticModel {
  static constexpr double y_eq = -0.7, sigma_eq = 1.6, pT0 = 0.4;
  Setup setup;

  explicit AnalyticModel(Method method, Choice spectrum = {"fixed"}) : setup(only_kaons(method)) {
    setup.central = {{"gaussian"}, "product", {"gaussian"}, std::move(spectrum)};
  }

  [[nodiscard]] Parameters at(double y0, double sigma0, double D_dt) const {
    return with_values(setup, {},
                       {{"N", 1},
                        {"y_eq", y_eq},
                        {"sigma_eq", sigma_eq},
                        {"pT0", pT0},
                        {"y0", y0},
                        {"sigma0", sigma0},
                        {"D_dt", D_dt}});
  }

  [[nodiscard]] double closed_form(const Bin& bin, double y0, double sigma0, double D_dt) const {
    const double e = std::exp(-D_dt / (sigma_eq * sigma_eq));
    const double variance = sigma_eq * sigma_eq * (1 - e * e) + sigma0 * sigma0 * e * e;
    const auto below = [&](double edge) {
      const double y = uses_eta(bin.observable) ? rapidity(edge, pT0, setup.species[0].mass) : edge;
      return std::erf((y - y_eq - (y0 - y_eq) * e) / std::sqrt(2 * variance)) / 2;
    };
    return (below(bin.rapidity.hi) - below(bin.rapidity.lo)) / bin.rapidity.width();
  }

  void expect_closed_form(double y0, double sigma0, double D_dt) const {
    SCOPED_TRACE(testing::Message() << "y0 " << y0 << ", sigma0 " << sigma0 << ", D_dt " << D_dt);
    for (const Observable observable : {Observable::dN_dy, Observable::dN_deta}) {
      const std::vector<Bin> bins = across(observable);
      const std::vector<double> found = yields_of(setup, bins, at(y0, sigma0, D_dt));
      for (std::size_t i = 0; i < bins.size(); ++i)
        EXPECT_NEAR(found[i], closed_form(bins[i], y0, sigma0, D_dt), 1e-8) << i;
    }
  }
};

TEST(OrnsteinUhlenbeck, ElementsGiveTheClosedForm) {
  for (const double y0 : {1.45, -5.0}) {
    for (const double sigma0 : {0.0, 0.003, 0.8, 2.5}) {
      for (const double D_dt : {1e-3, 0.3, 4.0})
        AnalyticModel(Method::elements).expect_closed_form(y0, sigma0, D_dt);
    }
  }
}

// The n-th term falls like exp(-n D_dt / sigma_eq^2).
TEST(OrnsteinUhlenbeck, PolynomialsGiveTheClosedFormAtLateTimes) {
  AnalyticModel model(Method::polynomial);
  model.setup.solver.M = 40;
  for (const double y0 : {1.45, -3.0}) {
    for (const double sigma0 : {0.0, 0.003, 0.8}) model.expect_closed_form(y0, sigma0, 1.5);
  }
}

TEST(OrnsteinUhlenbeck, DerivativesAreThoseOfTheClosedForm) {
  const AnalyticModel model(Method::elements);
  const std::vector<Bin> bins = across(Observable::dN_deta);
  const std::vector<Varied> varied{{*find_parameter("y0")}, {*find_parameter("sigma0")}, {Parameter::D_dt}};
  for (const std::vector<double>& x : {std::vector{1.45, 0.0, 0.3}, {0.0, 0.0, 0.3}, {-2.0, 0.8, 0.3}}) {
    const Parameters p = model.at(x[0], x[1], x[2]);
    std::vector<double> yields(bins.size()), jacobian(3 * bins.size());
    YieldModel(model.setup, bins, {&p, 1}, varied).evaluate(x, yields, jacobian);
    for (std::size_t entry = 0; entry < jacobian.size(); ++entry) {
      const std::size_t k = entry / bins.size();
      const auto moved = [&](double value) {
        std::vector<double> to = x;
        to[k] = value;
        return model.closed_form(bins[entry % bins.size()], to[0], to[1], to[2]);
      };
      EXPECT_NEAR(jacobian[entry], difference_quotient(x[k], 1e-3, moved), 1e-6)
          << "y0 " << x[0] << ", entry " << entry;
    }
  }
}

TEST(OrnsteinUhlenbeck, ThreeSourcesAddUp) {
  AnalyticModel model(Method::elements);
  model.setup.sources = {{"left"}, {"right"}};
  model.setup.own_parameters = {"left_N", "left_y0", "right_N", "right_y0", "right_sigma0", "right_D_dt"};
  const Parameters p = with_values(model.setup, model.at(0, 0, 0.9),
                                   {{"left_N", 2},
                                    {"left_y0", -4},
                                    {"right_N", 3},
                                    {"right_y0", 3},
                                    {"right_sigma0", 0.5},
                                    {"right_D_dt", 2}});
  const std::vector<Bin> bins = across(Observable::dN_deta);
  const std::vector<double> found = yields_of(model.setup, bins, p);
  for (std::size_t i = 0; i < bins.size(); ++i) {
    EXPECT_NEAR(found[i],
                model.closed_form(bins[i], 0, 0, 0.9) + 2 * model.closed_form(bins[i], -4, 0, 0.9) +
                    3 * model.closed_form(bins[i], 3, 0.5, 2),
                6e-8)
        << i;
  }
}

// A state that is given in y alone starts with the asymptotic spectrum, and keeps it.
TEST(OrnsteinUhlenbeck, TwoDimensionsGiveTheClosedFormTimesTheSpectrum) {
  const AnalyticModel model(Method::elements, formula("pT * exp(-pT / 0.3)"));
  const auto above = [](double pT) { return (1 + pT / 0.3) * std::exp(-pT / 0.3); };
  std::vector<Bin> bins = across(Observable::dN_dy);
  bins[3].pT = {0.2, 0.5};
  bins[4].pT = {1, 2};
  for (const double sigma0 : {0.0, 0.8}) {
    Parameters p = model.at(1.45, sigma0, 0.3);
    p[Parameter::Dperp_dt] = 0.5;
    const std::vector<double> found = yields_of(model.setup, bins, p);
    for (std::size_t i = 0; i < bins.size(); ++i) {
      const double share = above(bins[i].pT.lo) - above(bins[i].pT.hi);
      EXPECT_NEAR(found[i], share * model.closed_form(bins[i], 1.45, sigma0, 0.3), 1e-6)
          << sigma0 << ' ' << i;
    }
  }
}

/// Holds the paper's model to a twin with some of its ingredients replaced.
void expect_paper(const Ingredients& spelt_out) {
  for (const auto& [method, transverse] :
       {std::pair{Method::elements, HUGE_VAL}, {Method::polynomial, HUGE_VAL}, {Method::elements, 2.0}}) {
    SCOPED_TRACE(testing::Message() << (method == Method::elements ? "elements" : "polynomial")
                                    << ", Dperp_dt " << transverse);
    Setup setup = lead_collision(method);
    setup.species.resize(1);
    Parameters p = published_row();
    p[Parameter::Dperp_dt] = transverse;
    const std::vector<double> built_in = yields_of(setup, in_eta_and_pT(), p);
    setup.central = spelt_out;
    expect_ratios_near_1(yields_of(setup, in_eta_and_pT(), p), built_in,
                         std::isinf(transverse) ? 1e-6 : 1e-4);
  }
}

TEST(SpeltOut, TheDiffusivityGivesTheBuiltInYields) {
  expect_paper({.diffusivity = formula("1 + alpha * exp(-y^2 / y_b)")});
}

TEST(SpeltOut, TheGfpsGivesTheBuiltInYields) {
  expect_paper({.asymptotic = "product",
                .rapidity = {"plateau"},
                .transverse = formula(
                    "tanh(h) / (1 + ((mT - m) / b)^(cd / c))^c * exp(-b / T_hat * atan((mT - m) / b))")});
}

TEST(SpeltOut, TheGluonStateGivesTheBuiltInYields) {
  const auto gluon = [](const std::string& y) {
    const std::string x = "(mT * exp(" + y + ") / (2 * 0.9383 * sinh(y_b)))";
    return "step(1 - " + x + ") * (1 - " + x + ")^4 * min(pT^2, A^(1/3) * Q0sq / " + x + "^lambda)";
  };
  expect_paper({.initial = formula(gluon("y") + " * " + gluon("-y") + " / pT^3")});
}

Parameters fragmentation(double y_eq) {
  return with_values(only_kaons(), published_row(),
                     {{"N", 0}, {"qg_N", 300}, {"qg_D_dt", 0.4}, {"qg_y_s", 2}, {"y_eq", y_eq}});
}

TEST(OffCentre, FragmentationSourcesAreTwoValenceStatesWithHalfTheParticlesEach) {
  const Parameters p = fragmentation(-0.8);
  const std::vector<SourceTerm> sources = sources_of(only_kaons(), p);
  ASSERT_EQ(sources.size(), 2U);
  EXPECT_EQ(sources[0].name, "qg");
  EXPECT_EQ(sources[1].name, "gq");
  const std::vector<Bin> bins = in_eta_and_pT();
  std::vector<double> sum(bins.size());
  for (const char* state : {"valence-forward", "valence-backward"}) {
    physics::Setup twin = only_kaons();
    twin.central.initial = {state};
    const std::vector<double> half = yields_of(
        twin, bins, with_values(twin, p, {{"qg_N", 0}, {"N", 150}, {"D_dt", 0.4}, {"y_s", 2}, {"alpha", 0}}));
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += half[i];
  }
  expect_ratios_near_1(yields_of(only_kaons(), bins, p), sum, 1e-10);
}

TEST(OffCentre, FragmentationYieldsAreMirroredWithTheCentre) {
  const std::vector<Bin> bins = in_eta_and_pT();
  std::vector<Bin> images = bins;
  for (Bin& bin : images) bin.rapidity = {-bin.rapidity.hi, -bin.rapidity.lo};
  for (const auto& [state, transverse] :
       {std::pair{"gfps", HUGE_VAL}, {"hagedorn", HUGE_VAL}, {"gfps", 2.0}}) {
    SCOPED_TRACE(testing::Message() << state << ", Dperp_dt " << transverse);
    physics::Setup setup = only_kaons();
    setup.asymptotic = state;
    const auto yields = [&, Dperp_dt = transverse](const std::vector<Bin>& in, double y_eq) {
      return yields_of(setup, in, with_values(setup, fragmentation(y_eq), {{"Dperp_dt", Dperp_dt}}));
    };
    const double tolerance = std::isinf(transverse) ? 1e-6 : 1e-4;
    const std::vector<double> even = yields(bins, 0);
    const std::vector<double> shifted = yields(bins, -0.8);
    EXPECT_GT(std::abs(shifted[0] / even[0] - 1), 100 * tolerance);
    expect_ratios_near_1(yields(images, 0.8), shifted, tolerance);
    expect_ratios_near_1(yields(bins, 1e-9), even, tolerance);
  }
}

TEST(OffCentre, YieldsInYMoveWithTheSourceAndTheCentreInEveryState) {
  for (const std::string& state : asymptotic_state_names()) {
    SCOPED_TRACE(state);
    physics::Setup setup = only_kaons();
    setup.asymptotic = state;
    setup.central.initial = {"gaussian"};
    const auto yields = [&](double shift) {
      std::vector<Bin> bins = across(Observable::dN_dy, shift);
      bins[1].pT = {0.2, 1};
      return yields_of(setup, bins,
                       with_values(setup, for_state(state, published_row()),
                                   {{"y_s", 2}, {"sigma0", 1}, {"y0", shift}, {"y_eq", shift}}));
    };
    expect_ratios_near_1(yields(-1.3), yields(0), 1e-6);
  }
}

TEST(DiffusivityInH, TheMarginalHasItsMeanOverTheAsymptoticState) {
  const double m = only_kaons().species[0].mass;
  const double rho = 0.7;
  for (const std::string state : {"product", "maxwell-juttner"}) {
    physics::Setup setup = only_kaons();
    setup.central = {{},
                     state,
                     {"plateau"},
                     formula("pT * exp(-pT / 0.3)"),
                     formula("0.3 + h * tanh(y)^2 + step(pT - 0.7) + abs(h - 1 - y / 10) / mT")};
    const Parameters p =
        own_values(setup, Source::gg, with_values(setup, published_row(), {{"y_s", 0}, {"rho", rho}}));
    const RapidityEquation equation = equation_of(setup, setup.species[0], Source::gg, p);
    for (const double y : {-1.5, 0.0, 0.8}) {
      std::vector<double> edges{0, std::asinh(0.7 / m), 1 + y / 10, transverse_rapidity_limit(200, m)};
      std::sort(edges.begin(), edges.end());
      const numerics::Rule rule = numerics::composite_rule(numerics::subdivide(edges, 30), 12);
      const auto f_eq = [&](double h) {
        const double factor =
            state == "product" ? std::exp(-m * std::sinh(h) / 0.3)
                               : std::cosh(h) * std::exp(-m / p[Parameter::T] * std::cosh(h) * std::cosh(y));
        return std::sinh(h) * std::cosh(h) * factor;
      };
      const double expected = integral(rule, [&](double h) {
        const double D = 0.3 + h * std::pow(std::tanh(y), 2) + (m * std::sinh(h) > 0.7 ? 1 : 0) +
                         std::abs(h - 1 - y / 10) / (m * std::cosh(h));
        return f_eq(h) * D * (1 - std::pow(rho * std::tanh(y) * std::tanh(h), 2));
      });
      double found = NAN;
      equation.diffusivity(p, {&y, 1}, {&found, 1});
      EXPECT_NEAR(found, expected / integral(rule, f_eq), 1e-8) << state << " at y = " << y;
    }
  }
}

// The mean pT of this spectrum is 2 T.
TEST(DiffusivityInH, GivesTheYieldsAndDerivativesOfItsMean) {
  const auto results = [](const char* diffusivity, double transverse) {
    physics::Setup setup = only_kaons();
    setup.central = {{}, "product", {"plateau"}, formula("pT * exp(-pT / T)"), formula(diffusivity)};
    const Parameters p =
        with_values(setup, published_row(), {{"T", 0.3}, {"y_s", 2}, {"Dperp_dt", transverse}});
    const std::vector<Bin> bins = across(Observable::dN_dy);
    std::pair both{std::vector<double>(bins.size()), std::vector<double>(bins.size())};
    YieldModel(setup, bins, {&p, 1}, std::vector<Varied>{{Parameter::T}})
        .evaluate(std::vector{0.3}, both.first, both.second);
    return both;
  };
  const auto mean = results("0.3 + 2 * T * tanh(y)^2", HUGE_VAL);
  const auto in_h = results("0.3 + pT * tanh(y)^2", HUGE_VAL);
  expect_ratios_near_1(in_h.first, mean.first, 1e-7);
  expect_ratios_near_1(in_h.second, mean.second, 1e-5);
  expect_ratios_near_1(results("0.3 + pT * tanh(y)^2", 1e5).first, mean.first, 1e-4);
}

}  // namespace
}  // namespace rapidiff::physics
