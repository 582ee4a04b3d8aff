// What holds for every entry of the catalogue. A new entry is tested here as soon as it is listed there.

#include <gtest/gtest.h>

#include <array>
#include <numeric>

#include "physics/asymptotic/thermal.hpp"
#include "physics/catalogue_sample.hpp"
#include "physics/comparisons.hpp"
#include "physics/direct_integration.hpp"
#include "rapidiff/numerics/largest.hpp"

namespace rapidiff::physics {
namespace {

class EveryIngredient : public testing::TestWithParam<std::size_t> {
 protected:
  static const Entry& entry() { return catalogue()[GetParam()]; }

  template <class Check>
  static void centred_and_shifted(const Check& check) {
    for (const Place place : {Place::centred, Place::shifted}) {
      SCOPED_TRACE(place == Place::centred ? "centred" : "shifted");
      check(Sample(entry(), place));
    }
  }
};

const std::vector<double> probed_y{0.2, -1.3, 2.1};

std::vector<Bin> probed_bins(const Sample& sample) {
  std::vector<Bin> bins{{Observable::dN_deta, {-2.5, -2}},
                        {Observable::dN_deta, {-0.2, 0.6}, {0.2, 3}},
                        {Observable::dN_dy, {1.5, 2}}};
  if (!sample.component().has_single_pT()) bins.push_back({Observable::d2N_deta_dpT, {-1, 0.3}, {1, 1.5}});
  return bins;
}

/// The largest difference between two sets of values, relative or else to a thousandth; infinite for a NaN.
double gap_between(const Values& a, const Values& b) {
  double gap = a.empty() ? HUGE_VAL : 0;
  for (const auto& [name, row] : a) {
    for (std::size_t i = 0; i < row.size(); ++i)
      gap = numerics::larger(gap, std::abs(row[i] - b.at(name).at(i)) / (std::abs(row[i]) + 1e-3));
  }
  return std::isnan(gap) ? HUGE_VAL : gap;
}

TEST_P(EveryIngredient, StartsWithANormalisedState) {
  centred_and_shifted([](Sample sample) {
    sample.p[Parameter::D_dt] = 0;
    const Component component = sample.component();
    const InitialState& state = component.initial();
    const auto dN_dy = [&](double y) {
      double value = NAN;
      state.marginal(sample.p, {&y, 1}, {&value, 1});
      return value;
    };
    const double total = integral(even_panels(-12, 12, 240, 6), dN_dy);
    const std::vector<double> f0 = solved(RapidityEquation(component), sample.p, 1e-8).at(probed_y);
    for (std::size_t j = 0; j < probed_y.size(); ++j) {
      const double y = probed_y[j];
      EXPECT_NEAR(f0[j], dN_dy(y) / total, 1e-8) << y;
      if (!state.has_pT()) continue;
      std::vector<double> edges = state.breaks(sample.p, y);
      edges.insert(edges.begin(), 0);
      const auto density = [&](double h) {
        double value = NAN;
        state.density(sample.p, {&h, 1}, {&y, 1}, {&value, 1});
        return value;
      };
      EXPECT_NEAR(integral(numerics::composite_rule(numerics::subdivide(edges, 20), 12), density) / total,
                  f0[j], 1e-8)
          << y;
    }
  });
}

TEST_P(EveryIngredient, HasANormalisedAsymptoticState) {
  centred_and_shifted([](const Sample& sample) {
    const numerics::Rule y = even_panels(-16, 16, 64, 8);
    numerics::Rule pT = even_panels(std::log(1e-6), std::log(sample.setup.sqrt_s / 2), 30, 8);
    for (std::size_t i = 0; i < pT.nodes.size(); ++i) pT.weights[i] *= pT.nodes[i] = std::exp(pT.nodes[i]);
    const AsymptoticMarginals f = asymptotic_marginals(sample.setup, sample.setup.species[0], sample.source(),
                                                       sample.p, y.nodes, pT.nodes);
    ASSERT_EQ(f.f_y.size(), y.nodes.size());
    EXPECT_NEAR(std::inner_product(f.f_y.begin(), f.f_y.end(), y.weights.begin(), 0.0), 1, 1e-8);
    if (sample.component().has_single_pT()) return;
    ASSERT_EQ(f.f_pT.size(), pT.nodes.size());
    EXPECT_NEAR(std::inner_product(f.f_pT.begin(), f.f_pT.end(), pT.weights.begin(), 0.0), 1, 1e-6);
  });
}

TEST_P(EveryIngredient, PutsEveryParticleInOneBin) {
  centred_and_shifted([](const Sample& sample) {
    std::vector<Bin> bins;
    for (const Observable observable : {Observable::dN_deta, Observable::dN_dy, Observable::d2N_deta_dpT}) {
      if (is_per_pT(observable) && sample.component().has_single_pT()) continue;
      for (const Interval rapidity : {Interval{-18, -1}, {-1, 0.3}, {0.3, 18}}) {
        for (const Interval pT : {Interval{0, 0.3}, {0.3, 2}, {2, sample.setup.sqrt_s / 2}}) {
          bins.push_back({observable, rapidity, pT});
          bins.back().factor = rapidity.width() * (is_per_pT(observable) ? pT.width() : 1);
        }
      }
    }
    const std::vector<double> counts = yields_of(sample.setup, bins, sample.p);
    std::map<Observable, double> totals;
    for (std::size_t i = 0; i < bins.size(); ++i) totals[bins[i].observable] += counts[i];
    for (const auto& [observable, total] : totals)
      EXPECT_NEAR(total / sample.p[Parameter::N], 1, 1e-6) << static_cast<int>(observable);
  });
}

/// ThermalFormula is not normalised, so only ratios are compared.
void expect_thermal_formula(const Sample& sample, bool hagedorn) {
  const Component component = sample.component();
  const ThermalFormula formula({sample.setup, sample.setup.species[0], {}, sample.p, {}, true}, hagedorn);
  std::vector<Parameter> declared = formula.parameters();
  std::sort(declared.begin(), declared.end());
  EXPECT_EQ(declared, sample.declared());
  const std::vector y{0.2, -2.6};
  std::array<double, 2> tuned{}, plain{};
  component.state().shape().profile(sample.p, y, {tuned});
  formula.profile(sample.p, y, {plain});
  EXPECT_NEAR(tuned[1] / tuned[0] / (plain[1] / plain[0]), 1, 1e-6);
  for (std::size_t j = 0; j < y.size(); ++j) {
    for (const double h : {0.1, 0.9, 2.0}) {
      double conditional = NAN;
      component.state().conditional(sample.p, {&h, 1}, {&y[j], 1}, {&conditional, 1});
      EXPECT_NEAR(conditional * plain[j] / formula.density(sample.p, h, y[j]), 1, 1e-6) << h << ' ' << y[j];
    }
  }
}

TEST_P(EveryIngredient, AgreesWithItsPlainFormula) {
  centred_and_shifted([](Sample sample) {
    for (const double beta_s : {0.0, sample_values.at("beta_s")}) {
      SCOPED_TRACE(testing::Message() << "beta_s " << beta_s);
      sample.set("beta_s", beta_s);
      if (dynamic_cast<const ThermalShape*>(&sample.component().state().shape()) != nullptr) {
        expect_thermal_formula(sample, entry().name == "hagedorn");
        continue;
      }
      EXPECT_EQ(sample.declared(), sample.declared(true));
      // A formula may be even without being recognised as such.
      EXPECT_LE(sample.part_of(sample.component(true)).is_even(),
                sample.part_of(sample.component()).is_even());
      const Values tuned = values_of(sample, probed_y);
      const Values plain = values_of(sample, probed_y, true);
      EXPECT_LT(gap_between(tuned, plain), 1e-7) << testing::PrintToString(tuned) << '\n'
                                                 << testing::PrintToString(plain);
    }
  });
}

TEST_P(EveryIngredient, HasTheJacobianOfCentralDifferences) {
  centred_and_shifted([](const Sample& sample) {
    const std::vector<Bin> bins = probed_bins(sample);
    std::vector<Varied> varied{{Parameter::D_dt}};
    for (const Parameter id : sample.declared()) varied.push_back({id});
    std::vector<double> x(varied.size());
    for (std::size_t k = 0; k < x.size(); ++k) x[k] = sample.p[varied[k].parameter];
    YieldModel model(sample.setup, bins, {&sample.p, 1}, varied);
    const auto size_of = [](double at) { return at == 0 ? 1 : std::abs(at); };
    const auto [yields, derivatives] =
        jacobian_and_differences(model, bins.size(), x, [&](double at) { return 1e-4 * size_of(at); });
    for (std::size_t k = 0; k < x.size(); ++k) {
      SCOPED_TRACE(sample.name_of(varied[k].parameter));
      const YieldDerivative& d = derivatives[k];
      const double size = size_of(x[k]);
      for (std::size_t i = 0; i < bins.size(); ++i)
        EXPECT_NEAR(d.jacobian[i] * size / yields[i], d.difference[i] * size / yields[i], 1e-5) << i;
      EXPECT_GT(d.effect, 1e-8) << "it has no effect";
    }
  });
}

TEST_P(EveryIngredient, GivesTheSameYieldsWhetherItsParametersAreVariedOrFixed) {
  centred_and_shifted([](const Sample& sample) {
    const std::vector<Bin> bins = probed_bins(sample);
    std::vector<Varied> varied{{Parameter::D_dt}, {parameter_named("y_eq")}};
    for (const Parameter id : sample.declared()) {
      if (id != varied[1].parameter) varied.push_back({id});
    }
    Parameters p = sample.p;
    std::vector<double> x(varied.size()), found(bins.size());
    for (std::size_t k = 0; k < x.size(); ++k) x[k] = p[varied[k].parameter] *= 1.1;
    YieldModel model(sample.setup, bins, {&sample.p, 1}, varied);
    model.adapt(x);
    model.evaluate(x, found);
    const std::vector<double> expected = yields_of(sample.setup, bins, p);
    for (std::size_t i = 0; i < bins.size(); ++i) EXPECT_NEAR(found[i] / expected[i], 1, 1e-5) << i;
  });
}

TEST_P(EveryIngredient, IgnoresTheParametersThatItDoesNotDeclare) {
  centred_and_shifted([](const Sample& sample) {
    const std::vector<Bin> bins = probed_bins(sample);
    const std::vector<Parameter> relevant = relevant_parameters(sample.setup, bins, sample.p);
    Sample undeclared = sample;
    Parameters irrelevant = sample.p;
    for (const ParameterInfo& each : all_parameters(sample.setup)) {
      const double old = sample.p[each.id];
      const double other = std::isfinite(old) && old != 0 ? 0.9 * old : 0.37;
      if (!sample.declares(each.id)) undeclared.p[each.id] = other;
      if (std::ranges::count(relevant, each.id) == 0 && each.id != Parameter::qg_N)
        irrelevant[each.id] = other;
    }
    EXPECT_EQ(values_of(undeclared, probed_y), values_of(sample, probed_y));
    EXPECT_EQ(yields_of(sample.setup, bins, irrelevant), yields_of(sample.setup, bins, sample.p));
  });
}

TEST_P(EveryIngredient, EndsInTheAsymptoticStateInOneDimensionAndInTwo) {
  Sample sample(entry(), Place::shifted);
  const bool single_pT = sample.component().has_single_pT();
  const std::vector<double> pT = single_pT ? std::vector<double>() : std::vector{0.3, 1.5};
  const AsymptoticMarginals f =
      asymptotic_marginals(sample.setup, sample.setup.species[0], sample.source(), sample.p, probed_y, pT);
  std::vector<Bin> bins;
  std::vector<double> expected = f.f_y;
  bins.reserve(probed_y.size() + pT.size());
  for (const double y : probed_y) bins.push_back({Observable::dN_dy, {y, y}});
  for (std::size_t i = 0; i < pT.size(); ++i) {
    bins.push_back({Observable::d2N_dy_dpT, {-20, 20}, {pT[i], pT[i]}});
    expected.push_back(f.f_pT.at(i) / 40);
  }
  sample.p[Parameter::N] = 1;
  sample.p[Parameter::D_dt] = 1000;
  for (const auto& [transverse, tolerance] : {std::pair{HUGE_VAL, 1e-5}, {100.0, 1e-4}}) {
    if (single_pT && std::isfinite(transverse)) continue;
    sample.p[Parameter::Dperp_dt] = transverse;
    const std::vector<double> found = yields_of(sample.setup, bins, sample.p);
    for (std::size_t i = 0; i < bins.size(); ++i)
      EXPECT_NEAR(found[i] / expected[i], 1, tolerance) << transverse << ' ' << i;
  }
}

TEST_P(EveryIngredient, IsEvenExactlyWhereItSaysSo) {
  centred_and_shifted([](const Sample& sample) {
    std::vector<double> mirrored_y = probed_y;
    for (double& y : mirrored_y) y = -y;
    Values image = values_of(sample, mirrored_y);
    for (double& slope : image["slope in y"]) slope = -slope;
    const double gap = gap_between(values_of(sample, probed_y), image);
    ASSERT_TRUE(std::isfinite(gap));
    EXPECT_EQ(sample.part_of(sample.component()).is_even(), gap < 1e-9) << gap;
    for (const auto& [name, shift] : sample_shifts) {
      const Parameter id = parameter_named(name);
      if (!sample.declares(id)) continue;
      EXPECT_FALSE(sample.p[id] != 0 && sample.part_of(sample.component()).is_even()) << name;
      EXPECT_FALSE(sample.part_of(sample.component(false, {{id, info(id).range}})).is_even())
          << name << " varied";
    }
  });
}

std::string entry_name(const testing::TestParamInfo<std::size_t>& place) {
  constexpr std::array kinds{"initial_", "shape_", "spectrum_", "state_", "diffusivity_"};
  const Entry& entry = catalogue()[place.param];
  std::string name = kinds.at(entry.maker.index()) + std::string(entry.name);
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

INSTANTIATE_TEST_SUITE_P(Catalogue, EveryIngredient, testing::Range<std::size_t>(0, catalogue().size()),
                         entry_name);

}  // namespace
}  // namespace rapidiff::physics
