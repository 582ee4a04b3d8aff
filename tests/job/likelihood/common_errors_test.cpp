#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "job/likelihood/fit_group.hpp"
#include "job/likelihood/full_covariance.hpp"
#include "job/likelihood/joint_residuals.hpp"
#include "job/ready_job.hpp"

namespace rapidiff::job {
namespace {

const std::array<std::string, 3> class_names = {"a", "b", "c"};

/// Three collisions with two common errors, one of which has a further set with an error of its own.
/// Only two N are free, and the yields are linear in them. `keys` go to the common sets.
TextJob classes_job(const std::string& keys, std::vector<std::string> overrides = {}) {
  const std::string set =
      "{name: s, observable: dN/dy, group: g, common: true, correlated: [sys], normalisation: 0.05" + keys +
      ", file: ";
  return {R"(solver: {method: polynomial, M: 15}
model: {species: [{name: pion, mass: 0.1396, fraction: 1}]}
parameters: {D_dt: 1, T_hat: 0.5, b: 9, cd: 2}
fit: {starts: 4}
collisions:
  - {name: a, sqrt_s: 2760, A: 208, parameters: {N: {min: 1000, max: 30000}}, data: [)" +
              set + R"(a.csv},
     {name: own, file: own.csv, observable: dN/dy, normalisation: 0.1, additive: true}]}
  - {name: b, sqrt_s: 2760, A: 208, parameters: {N: {min: 1000, max: 30000}}, data: [)" +
              set + R"(b.csv}]}
  - {name: c, sqrt_s: 2760, A: 208, parameters: {N: 4000}, data: [)" +
              set + "c.csv}]}\n",
          std::move(overrides),
          {{"a.csv", "y_lo,y_hi,value,stat,sys\n0,1,1700,40,30\n1,2,1640,30,50\n2,3,1400,40,90\n"},
           {"own.csv", "y_lo,y_hi,value,error\n0,1,1800,50\n2,3,1500,70\n"},
           {"b.csv", "y_lo,y_hi,value,stat,sys\n0,1,900,20,10\n2,3,720,20,50\n"},
           {"c.csv", "y_lo,y_hi,value,stat,sys\n0,1,470,40,10\n1,2,430,40,20\n"}}};
}

/// A job's data sets, fitted or not, with their archived model.
struct ArchivedSets {
  ArchivedSets(const Job& job, const Results& results, bool fitted = true) : by_collision(job.data.size()) {
    for (std::size_t c = 0; c < job.data.size(); ++c) {
      for (const DataSet& set : job.data[c]) {
        if (set.config.fit != fitted) continue;
        sets.push_back(&set);
        paths.push_back("/collisions/" + class_names[c] + "/data/" + set.config.name);
        for (const double value : numbers(results, paths.back() + "/model")) {
          model.push_back(value);
          by_collision[c].push_back(value);
          owner.push_back(c);
        }
      }
    }
  }

  std::vector<const DataSet*> sets;
  std::vector<std::string> paths;
  std::vector<double> model;
  std::vector<std::size_t> owner;  ///< each bin's collision
  std::vector<std::vector<double>> by_collision;
};

/// Generalised least squares for the two free N, with additive errors.
struct TextbookFit {
  TextbookFit(const Job& job, const Results& results) {
    const ArchivedSets all(job, results);
    const std::size_t n = all.model.size();
    std::array<std::vector<double>, 2> shape = {std::vector<double>(n), std::vector<double>(n)};
    std::vector<double> data;
    for (const DataSet* set : all.sets) data.insert(data.end(), set->value.begin(), set->value.end());
    for (std::size_t i = 0; i < n; ++i) {
      const std::size_t c = all.owner[i];
      if (c == 2) data[i] -= all.model[i];
      if (c < 2) shape[c][i] = all.model[i] / Archived(results, class_names[c], "N").value;
    }
    const std::vector<double> matrix = full_covariance(all.sets, all.model);
    const auto product = [&](const std::vector<double>& u, std::vector<double> v) {
      const double squares = quadratic_form(matrix, u) + quadratic_form(matrix, v);
      for (std::size_t i = 0; i < n; ++i) v[i] += u[i];
      return (quadratic_form(matrix, v) - squares) / 2;
    };
    const double aa = product(shape[0], shape[0]);
    const double ab = product(shape[0], shape[1]);
    const double bb = product(shape[1], shape[1]);
    const double determinant = aa * bb - ab * ab;
    covariance = {bb / determinant, -ab / determinant, -ab / determinant, aa / determinant};
    for (std::size_t k = 0; k < 2; ++k) {
      best[k] = covariance[2 * k] * product(shape[0], data) + covariance[2 * k + 1] * product(shape[1], data);
      error[k] = std::sqrt(covariance[3 * k]);
    }
  }

  std::array<double, 2> best{}, error{};
  std::array<double, 4> covariance{};
};

TEST(CommonErrors, BothMinimisersTheHessianAndTheBandsMatchGeneralisedLeastSquares) {
  for (const char* method : {"fit.method=least-squares", "fit.method=nelder-mead"}) {
    TextJob text = classes_job(", additive: true", {method});
    const Results results = text.run(fit);
    const TextbookFit exact(text.load(), results);
    ASSERT_GT(exact.covariance[1], 0.5 * exact.error[0] * exact.error[1]);
    ASSERT_EQ(numbers(results, "/joint/covariance").size(), 4);
    for (std::size_t k = 0; k < 4; ++k)
      EXPECT_NEAR(numbers(results, "/joint/covariance")[k] / exact.covariance[k], 1, 1e-6);
    for (const double chi2 : numbers(results, "/joint/starts/chi2"))
      EXPECT_NEAR(chi2, number_attribute(results, "/joint", "chi2"), 1e-3) << method;
    for (std::size_t k = 0; k < 2; ++k) {
      EXPECT_NEAR(Archived(results, class_names[k], "N").value, exact.best[k], 1e-3 * exact.error[k]);
      const std::string model = "/collisions/" + class_names[k] + "/data/s/model";
      EXPECT_NEAR(numbers(results, model + "_error")[0] / numbers(results, model)[0],
                  exact.error[k] / exact.best[k], 1e-5);
    }
  }
}

TEST(CommonErrors, ProfilesContoursTheBootstrapAndMcmcMatchGeneralisedLeastSquares) {
  TextJob text =
      classes_job(", additive: true",
                  {"uncertainty={profile: [all], contours: [[a.N, b.N]], bootstrap: 2000, mcmc: 4000}"});
  const Results results = text.run(fit);
  const TextbookFit exact(text.load(), results);
  for (std::size_t k = 0; k < 2; ++k) {
    const std::vector<double>& ends = numbers(results, "/joint/profiles/" + class_names[k] + ".N/intervals");
    EXPECT_NEAR((ends[0] - exact.best[k]) / exact.error[k], -1, 0.01);
    EXPECT_NEAR((ends[3] - exact.best[k]) / exact.error[k], 2, 0.01);
    // Four standard errors of 2000 independent draws.
    for (const std::string method : {"/joint/bootstrap", "/joint/mcmc"}) {
      EXPECT_NEAR(numbers(results, method + "/mean")[k], exact.best[k], 0.09 * exact.error[k]) << method;
      EXPECT_NEAR(numbers(results, method + "/std")[k] / exact.error[k], 1, 0.063) << method;
    }
  }
  const std::vector<double>& rings = numbers(results, "/joint/contours/0/rings");
  ASSERT_EQ(rings.size(), 2 * 48 * 2);
  for (std::size_t i = 0; i < rings.size(); i += 2) {
    EXPECT_NEAR(quadratic_form({exact.covariance.begin(), exact.covariance.end()},
                               {rings[i] - exact.best[0], rings[i + 1] - exact.best[1]}),
                numbers(results, "/joint/contours/0/level")[i / 96], 0.02);
  }
}

/// The chi2 that a fit minimises, given the model in each collision's fitted bins.
double fitted_chi2(const Job& job, std::span<const std::vector<double>> model) {
  JointResiduals data(fitted_sets(job, indices(job.data.size())));
  for (std::size_t c = 0; c < model.size(); ++c) std::ranges::copy(model[c], data.model(c).begin());
  data.evaluate();
  return data.chi2();
}

TEST(CommonErrors, TheArchivedPartsAddUpToTheChiSquaredOfTheFullCovariance) {
  const std::vector<std::string> fixed = {"collisions.a.parameters.N=15000",
                                          "collisions.b.parameters.N=8000"};
  for (const auto& [command, overrides] :
       {std::pair(&fit, std::vector<std::string>{}), {&fit, fixed}, {&solve, fixed}}) {
    TextJob text = classes_job("", overrides);
    const Job job = text.load();
    const Results results = text.run(command);
    const ArchivedSets all(job, results);
    const double chi2 = full_chi2(all.sets, all.model);
    EXPECT_NEAR(number_attribute(results, "/joint", "chi2"), chi2, 1e-9);
    EXPECT_NEAR(fitted_chi2(job, all.by_collision), chi2, 1e-9);
    EXPECT_EQ(number_attribute(results, "/joint", "ndf"), overrides.empty() ? 7 : 9);
    double sum = 0;
    for (const std::string& name : class_names)
      sum += number_attribute(results, "/collisions/" + name, "chi2");
    EXPECT_NEAR(sum, chi2, 1e-9);

    EXPECT_THAT(names_attribute(results, "/joint/pulls", "names"),
                testing::ElementsAre("g:sys", "g:normalisation"));
    const std::vector<double>& pulls = numbers(results, "/joint/pulls");
    EXPECT_EQ(numbers(results, "/collisions/b/data/s/pulls"), pulls);
    const double model = numbers(results, "/collisions/b/data/s/model")[1];
    EXPECT_NEAR(numbers(results, "/collisions/b/data/s/shifted_residual")[1],
                (720 - model - model * (50.0 / 720 * pulls[0] + 0.05 * pulls[1])) / 20, 1e-9);
  }
}

TEST(CommonErrors, SetsThatAreNotFittedSharePullsAmongThemselvesAlone) {
  TextJob text = classes_job("", {"collisions.a.data.s.fit=false", "collisions.c.data.s.fit=false"});
  const Job job = text.load();
  const Results results = text.run(fit);
  const ArchivedSets fitted(job, results);
  EXPECT_NEAR(number_attribute(results, "/joint", "chi2"), full_chi2(fitted.sets, fitted.model), 1e-9);
  const ArchivedSets others(job, results, false);
  EXPECT_NEAR(
      number_attribute(results, others.paths[0], "chi2") + number_attribute(results, others.paths[1], "chi2"),
      full_chi2(others.sets, others.model), 1e-9);
  EXPECT_FALSE(has(classes_job(", fit: false").run(solve), "/joint"));
}

// The pull takes up all but a millionth of a change in N, and the rest must not drown in rounding.
TEST(CommonErrors, ADegeneracyIsStillFoundUnderADominantNormalisationError) {
  for (const std::string size : {"0.1", "0.2", "0.3", "0.5", "0.7", "0.9"}) {
    std::vector<std::string> overrides = {
        "parameters.N={scale: y_b, intercept: {min: 0, max: 30000}, slope: {min: 0, max: 4000}}",
        "collisions.a.data.own.fit=false"};
    for (const std::string& name : class_names) {
      overrides.push_back("collisions." + name + ".parameters=null");
      overrides.push_back(fmt::format("collisions.{}.data.s.normalisation={}", name, size));
    }
    TextJob text = classes_job(", additive: true", overrides);
    for (const std::string& name : class_names)
      text.files[name + ".csv"] = "y_lo,y_hi,value,stat,sys\n0,1,1700,0.001,1\n";
    static_cast<void>(text.run(fit));
    EXPECT_THAT(text.warnings, testing::HasSubstr("singular in N.intercept, N.slope")) << size;
  }
}

}  // namespace
}  // namespace rapidiff::job
