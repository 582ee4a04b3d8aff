#include "job/likelihood/data_residuals.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "job/likelihood/covariance_split.hpp"
#include "job/likelihood/full_covariance.hpp"
#include "job/likelihood/joint_residuals.hpp"
#include "rapidiff/inference/random.hpp"

namespace rapidiff::job {
namespace {

using inference::Random;

DataSet random_set(Random& random, std::size_t bins, const std::vector<std::string>& errors) {
  DataSet set;
  for (std::size_t i = 0; i < bins; ++i) {
    set.value.push_back(50 + 100 * random.uniform());
    set.uncorrelated.push_back(1 + 2 * random.uniform());
  }
  for (const std::string& name : errors) {
    set.correlated.push_back({name, std::vector<double>(bins)});
    for (double& shift : set.correlated.back().shift) shift = 4 * random.normal();
  }
  return set;
}

std::vector<double> model_near(Random& random, const std::vector<const DataSet*>& sets) {
  std::vector<double> model;
  for (const DataSet* set : sets) {
    for (const double value : set->value) model.push_back(value * (1 + 0.05 * random.normal()));
  }
  return model;
}

double chi2_of(const std::vector<const DataSet*>& sets, const std::vector<double>& model) {
  DataResiduals data(sets);
  std::vector<double> residuals(data.size());
  data.evaluate(model, residuals);
  return std::inner_product(residuals.begin(), residuals.end(), residuals.begin(), 0.0);
}

TEST(DataResiduals, PullsGiveTheChiSquaredOfTheFullCovariance) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Random random(seed, inference::Stream::other, 0);
    const std::array all = {random_set(random, 7, {"a"}), random_set(random, 4, {}),
                            random_set(random, 5, {"b", "c"}), random_set(random, 3, {"d"}),
                            random_set(random, 6, {"c", "a"})};
    const std::vector<const DataSet*> sets = {all.data(), &all[1], &all[2], &all[3], &all[4]};
    const std::vector<double> model = model_near(random, sets);
    EXPECT_NEAR(chi2_of(sets, model), full_chi2(sets, model), 1e-9);
  }
}

TEST(DataResiduals, AModelThatIsNotFiniteLeavesNoTrace) {
  Random random(0, inference::Stream::other, 3);
  const DataSet set = random_set(random, 5, {"a", "b"});
  const std::vector<const DataSet*> sets = {&set};
  const std::vector<double> model = model_near(random, sets);
  DataResiduals data(sets);
  std::vector<double> before(data.size()), after(data.size());
  data.evaluate(model, before);
  const std::vector<double> broken(model.size(), NAN);
  data.evaluate(broken, after);
  data.differentiate(broken, after);
  data.evaluate(model, after);
  EXPECT_EQ(after, before);
}

TEST(DataResiduals, ANormalisationErrorLeavesTheWeightedMeanAlone) {
  // Peelle's puzzle: with the shifts taken from the data, the best constant is 0.88, below both points.
  DataSet set;
  set.value = {1.5, 1.0};
  set.uncorrelated = {0.15, 0.1};
  set.correlated = {{"normalisation", {0.3, 0.2}}};
  const auto chi2 = [&](double level) { return chi2_of({&set}, {level, level}); };
  const double mean = 15.0 / 13;
  EXPECT_LT(chi2(mean), chi2(mean - 1e-5));
  EXPECT_LT(chi2(mean), chi2(mean + 1e-5));

  set.config.additive = true;
  const double biased = 15.0 / 17;
  EXPECT_LT(chi2(biased), chi2(biased - 1e-5));
  EXPECT_LT(chi2(biased), chi2(biased + 1e-5));
}

TEST(JointResiduals, CommonAndOwnPullsGiveTheChiSquaredOfTheFullCovariance) {
  struct Entry {
    std::size_t collision;
    bool common;
    std::vector<std::string> names;
    std::vector<std::string> sources;  ///< equal where the pull must be the same
  };
  const std::vector<Entry> entries = {{0, true, {"a", "b"}, {"a", "b"}},
                                      {0, false, {"c", "a"}, {"c0", "a"}},
                                      {0, false, {}, {}},
                                      {1, false, {"a", "c"}, {"a1", "c1"}},
                                      {2, false, {"c", "b"}, {"c2", "b"}},
                                      {2, true, {"d", "b"}, {"d", "b"}},
                                      {2, false, {"e"}, {"e2"}},
                                      {4, true, {"d", "a"}, {"d", "a"}}};
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Random random(seed, inference::Stream::other, 4);
    std::vector<DataSet> given, renamed;
    for (const Entry& entry : entries) {
      given.push_back(random_set(random, 3 + given.size(), entry.names));
      given.back().config.common = entry.common;
      given.back().config.additive = random.uniform() < 0.3;
      renamed.push_back(given.back());
      for (std::size_t k = 0; k < entry.names.size(); ++k)
        renamed.back().correlated[k].name = entry.sources[k];
    }
    std::vector<std::vector<const DataSet*>> collisions(5);
    std::vector<const DataSet*> all;
    for (std::size_t s = 0; s < entries.size(); ++s) {
      collisions[entries[s].collision].push_back(&given[s]);
      all.push_back(&renamed[s]);
    }
    const std::vector<double> model = model_near(random, all);
    JointResiduals data(collisions);
    EXPECT_EQ(data.common_names(), (std::vector<std::string>{"a", "b", "d"}));
    // What is not finite must leave no trace.
    std::ranges::fill(data.model(0), NAN);
    data.evaluate();
    auto next = model.begin();
    for (std::size_t c = 0; c < collisions.size(); ++c) {
      for (double& value : data.model(c)) value = *next++;
    }
    data.evaluate();
    EXPECT_NEAR(data.chi2(), full_chi2(all, model), 1e-9);
  }
}

TEST(CovarianceSplit, RecoversTheChiSquaredOfTheNuisancesThatBuiltTheMatrix) {
  const std::vector<std::string> names = {"a", "b", "c"};
  for (std::size_t seed = 0; seed < 12; ++seed) {
    Random random(seed, inference::Stream::other, 1);
    const DataSet nuisances = random_set(random, seed < 8 ? 30 : 70, {names.data(), names.data() + seed % 4});
    DataSet matrix = nuisances;
    matrix.covariance = full_covariance({&nuisances}, nuisances.value);
    matrix.correlated.clear();
    split_covariance(matrix);
    EXPECT_EQ(matrix.correlated.size(), nuisances.correlated.size());
    const std::vector<double> model = model_near(random, {&nuisances});
    EXPECT_NEAR(chi2_of({&matrix}, model) / chi2_of({&nuisances}, model), 1, 1e-7);
  }
}

TEST(CovarianceSplit, KeepsAMatrixOfFullRank) {
  constexpr std::size_t n = 110;
  DataSet set;
  set.value.assign(n, 100);
  for (std::size_t k = 0; k < n * n; ++k) {
    const auto distance = static_cast<int>(k / n) - static_cast<int>(k % n);
    set.covariance.push_back(4 * std::pow(0.9, std::abs(distance)));
  }
  const std::vector<double> given = set.covariance;
  split_covariance(set);
  const std::vector<double> rebuilt = full_covariance({&set}, set.value);
  for (std::size_t k = 0; k < n * n; ++k) EXPECT_NEAR(rebuilt[k], given[k], 1e-6);

  Random random(1, inference::Stream::other, 2);
  const std::vector<double> model = model_near(random, {&set});
  std::vector<double> difference = model;
  for (double& value : difference) value -= 100;
  EXPECT_NEAR(chi2_of({&set}, model) / quadratic_form(full_covariance({&set}, model), difference), 1, 1e-10);
  set.config.additive = true;
  EXPECT_NEAR(chi2_of({&set}, model) / quadratic_form(given, difference), 1, 1e-6);
}

}  // namespace
}  // namespace rapidiff::job
