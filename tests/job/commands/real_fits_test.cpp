// The marked values come from `python3 -m tools.reference`, an independent NumPy implementation of the model.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "job/ready_job.hpp"

namespace rapidiff::job {
namespace {

using testing::DoubleNear;

/// N, D_dt, alpha, T_hat, b, cd.
using Row = std::array<double, 6>;

void expect_row(const Results& results, const std::string& collision, const Row& row) {
  const std::array names = {"N", "D_dt", "alpha", "T_hat", "b", "cd"};
  for (std::size_t k = 0; k < row.size(); ++k) {
    EXPECT_NEAR(Archived(results, collision, names[k]).value / row[k], 1, 1e-3) << collision << names[k];
  }
  EXPECT_EQ(Archived(results, collision, "alpha").value, -1);
}

void expect_two_minima(const Results& results, const std::array<double, 2>& chi2, const Row& best,
                       const Row& second) {
  const std::vector<double>& minima = numbers(results, "/collisions/PbPb2760/minima/chi2");
  for (std::size_t k = 0; k < chi2.size(); ++k) EXPECT_NEAR(minima.at(k), chi2[k], 2e-3) << k;
  EXPECT_NEAR(number_attribute(results, "/collisions/PbPb2760", "chi2"), minima[0], 1e-3);
  expect_row(results, "PbPb2760", best);
  const std::vector<double>& points = numbers(results, "/collisions/PbPb2760/minima/parameters");
  for (std::size_t k = 0; k < second.size(); ++k)
    EXPECT_NEAR(points.at(second.size() + k) / second[k], 1, 2e-3) << k;
}

TEST(RealFit, ThePublishedPointHasItsChiSquaredInEachDataSet) {
  const std::string point = "{N: 17130, D_dt: 0.98, alpha: -1, T_hat: 0.486, b: 9.4, cd: 0.3}";
  const Job job = ready_job("paper-as-printed.yaml", {"collisions.PbPb5360=null", "collisions.PbPb5020=null",
                                                      "collisions.PbPb2760.parameters=null",
                                                      "collisions.PbPb2760.parameters=" + point});
  SerialExecutor executor(task_factory(job));
  const Results results = solve(job, executor, {});
  const std::array<std::string, 3> names = {"alice_eta", "alice_pT", "atlas"};
  const std::array chi2 = /* reference: chi2_by_data_set */ {47.047, 121.858, 168.365};
  for (std::size_t k = 0; k < names.size(); ++k)
    EXPECT_NEAR(number_attribute(results, "/collisions/PbPb2760/data/" + names[k], "chi2"), chi2[k], 2e-3)
        << names[k];
}

TEST(RealFit, ThePapersJobFindsBothFitsAndThePrediction) {
  const Results results = run_fit(ready_job("paper.yaml"));
  expect_two_minima(results, /* reference: paper_chi2 */ {134.395, 140.852},
                    /* reference: paper_best */ {17122.1, 1.0567, -1, 0.4868, 9.359, 0.2963},
                    /* reference: paper_second */ {16904.0, 0.9193, -1, 0.5809, 17.30, 3.003});
  EXPECT_EQ(number_attribute(results, "/collisions/PbPb2760", "ndf"), 193);
  EXPECT_NEAR(number_attribute(results, "/collisions/PbPb5020", "chi2"),
              /* reference: paper_5020_chi2 */ 23.205, 2e-3);
  expect_row(results, "PbPb5020", /* reference: paper_5020 */ {21569.6, 1.1359, -1, 0.6225, 23.79, 2.712});
  expect_row(results, "PbPb5360", /* reference: paper_5360 */ {22096, 1.1446, -1, 0.6373, 25.37, 2.977});
  EXPECT_NEAR(scalar(results, "/collisions/PbPb5360/midrapidity"),
              /* reference: paper_5360_midrapidity */ 1957, 1);

  // The reference takes J^T J for half the Hessian, which changes an error by up to 1.5 %.
  const std::array names = {"N", "D_dt", "T_hat", "b", "cd"};
  const std::array errors = /* reference: paper_errors */ {119.6, 0.1405, 0.005108, 0.6976, 0.03048};
  for (std::size_t k = 0; k < names.size(); ++k)
    EXPECT_NEAR(Archived(results, "PbPb2760", names[k]).error / errors[k], 1, 0.02) << names[k];
  const Archived alpha(results, "PbPb2760", "alpha");
  EXPECT_EQ(alpha.state, "at_bound");
  EXPECT_TRUE(std::isnan(alpha.error));
}

TEST(RealFit, ThePrintedSaturationScaleGivesAnotherTable) {
  const Results results = run_fit(ready_job("paper-as-printed.yaml"));
  expect_two_minima(results, /* reference: printed_chi2 */ {155.242, 156.830},
                    /* reference: printed_best */ {17360.5, 1.1945, -1, 0.5857, 14.86, 3.275},
                    /* reference: printed_second */ {17550.3, 1.3143, -1, 0.4810, 8.832, 0.2521});
  EXPECT_THAT(names_attribute(results, "/collisions/PbPb2760/minima", "doubts"),
              testing::Contains(testing::HasSubstr("another minimum lies within 1.59")));
}

TEST(RealFit, NetProtonsStop) {
  const Results results = run_fit(ready_job("stopping.yaml", {"fit.starts=4", "uncertainty=null"}));
  EXPECT_NEAR(Archived(results, "AuAu200", "qg_N").value, /* reference: stopping_N */ 96, 1);
  EXPECT_NEAR(Archived(results, "AuAu200", "qg_D_dt").value, /* reference: stopping_D_dt */ 0.45, 0.01);
  EXPECT_NEAR(number_attribute(results, "/collisions/AuAu200", "chi2"), /* reference: stopping_chi2 */ 0.4,
              0.05);
}

TEST(RealFit, TheConvergedFitIsTheLimitOfGrowingM) {
  const auto best = [](const std::string& solver) {
    return run_fit(ready_job("paper-converged.yaml", {"collisions.PbPb5360=null", "collisions.PbPb5020=null",
                                                      "fit.starts=16", "output=null", solver}));
  };
  const Results converged = best("solver.method=elements");
  const Results expanded = best("solver={method: polynomial, M: 120}");
  const std::string path = "/collisions/PbPb2760";
  EXPECT_NEAR(number_attribute(converged, path, "chi2"), number_attribute(expanded, path, "chi2"), 0.02);
  for (const char* name : {"N", "D_dt", "T_hat", "b", "cd"}) {
    const Archived parameter(converged, "PbPb2760", name);
    EXPECT_NEAR(parameter.value, Archived(expanded, "PbPb2760", name).value, 0.01 * parameter.error) << name;
  }
}

TEST(RealFit, IdentifiedSpectraGiveBackEachSpeciesOwnParameters) {
  const std::array species = {"pion", "kaon", "proton"};
  TextJob job{published_point + "    data:\n",
              {"parameters={T_hat@kaon: 0.6, T_hat@proton: 0.9, N@proton: 12000}"}};
  const std::array pT = {0.3, 0.8, 1.5, 2.5};
  const auto write_table = [&](const std::string& name, const std::vector<double>& values) {
    job.files[name] = "pT,value,error\n";
    for (std::size_t i = 0; i < pT.size(); ++i) {
      job.files[name] += fmt::format("{},{},{}\n", pT[i], values[i], 0.05 * values[i]);
    }
  };
  for (const char* name : species) {
    job.config +=
        fmt::format("      - {{file: {0}, observable: d2N/dy/dpT, y: [-0.5, 0.5], species: {0}}}\n", name);
    write_table(name, {1, 1, 1, 1});
  }
  const Results truth = job.run(solve);
  for (const std::string name : species)
    write_table(name, numbers(truth, "/collisions/X/data/" + name + "/model"));

  job.overrides = {"fit.starts=3", "collisions.X.parameters.N@proton={min: 1000, max: 30000}"};
  for (const char* name : {"T_hat", "T_hat@kaon", "T_hat@proton"}) {
    job.overrides.push_back(fmt::format("collisions.X.parameters.{}={{min: 0.2, max: 2}}", name));
  }
  const Results results = job.run(fit);
  EXPECT_NEAR(Archived(results, "X", "T_hat").value, 0.486, 1e-4);
  EXPECT_NEAR(Archived(results, "X", "T_hat@kaon").value, 0.6, 1e-4);
  EXPECT_NEAR(Archived(results, "X", "T_hat@proton").value, 0.9, 1e-4);
  EXPECT_NEAR(Archived(results, "X", "N@proton").value, 12000, 2);
}

TEST(RealFit, TheJointFitHasFourMinima) {
  const Results results = run_fit(job_beside_data(joint_paper_fit));
  const std::array minima = /* reference: joint_chi2 */ {154.64, 164.17, 168.00, 178.61};
  for (const double chi2 : minima)
    EXPECT_THAT(numbers(results, "/joint/minima/chi2"), testing::Contains(DoubleNear(chi2, 0.01)));
  EXPECT_NEAR(number_attribute(results, "/joint", "chi2"), minima[0], 0.01);
  EXPECT_EQ(number_attribute(results, "/joint", "ndf"), 199 + 71 - 10);
  EXPECT_NEAR(number_attribute(results, "/joint", "aic"), minima[0] + 20, 0.01);
}

TEST(RealFit, ATiesErrorReachesTheLaterFitAsARefitShows) {
  const Results results = run_fit(ready_job("paper.yaml", {"fit.starts=24"}));
  const Archived tie(results, "PbPb5020", "D_dt");
  const auto refitted_N = [&](double sigmas) {
    const std::string fixed = std::to_string(tie.value + sigmas * tie.error);
    const Job job =
        ready_job("paper.yaml", {"fit.starts=24", "collisions.PbPb5020.parameters.D_dt=" + fixed});
    return Archived(run_fit(job), "PbPb5020", "N").value;
  };
  const double carried = (refitted_N(0.1) - refitted_N(-0.1)) / 0.2;
  const Archived N(results, "PbPb5020", "N");
  const double total = number_attribute(results, N.path, "total_error");
  EXPECT_NEAR(std::sqrt(total * total - N.error * N.error) / carried, 1, 0.02);
}

/// Notes the arguments of each Hessian stage.
class HessianSpy final : public Executor {
 public:
  explicit HessianSpy(const Job& job) : serial_(task_factory(job)) {}

  std::vector<Records> run(std::span<const Stage> stages) override {
    for (const Stage& stage : stages) {
      if (stage.kind == "hessian") arguments.push_back(stage.arguments);
    }
    return serial_.run(stages);
  }

  std::vector<std::vector<double>> arguments;

 private:
  SerialExecutor serial_;
};

TEST(RealFit, MoreStartsLeaveTheLaterStagesAlone) {
  const auto stages = [](const std::string& starts) {
    const Job job = ready_job("paper.yaml", {"fit.starts=" + starts});
    HessianSpy spy(job);
    static_cast<void>(fit(job, spy, {}));
    return spy.arguments;
  };
  const auto few = stages("24");
  EXPECT_EQ(few.size(), 2);
  EXPECT_EQ(few, stages("72"));
}

}  // namespace
}  // namespace rapidiff::job
