// The marked values come from `python3 -m tools.reference`, an independent NumPy implementation of the model.

#include <gmock/gmock.h>

#include <cmath>

#include "job/output/solution_warnings.hpp"
#include "job/parameters/parameter_map.hpp"
#include "job/text_job.hpp"
#include "rapidiff/job/results_access.hpp"
#include "rapidiff/physics/source_solution.hpp"

namespace rapidiff::job {
namespace {

using testing::HasSubstr;
using testing::Not;

const std::vector<std::string> with_fragmentation = {"parameters={qg_N: 1000, qg_D_dt: 0.05, qg_y_s: 3}"};

double trapezoid(const std::vector<double>& x, const double* f) {
  double sum = 0;
  for (std::size_t i = 1; i < x.size(); ++i) sum += (x[i] - x[i - 1]) * (f[i] + f[i - 1]) / 2;
  return sum;
}

TextJob two_eta_bins(const std::string& error) {
  return job_with_table("eta_lo,eta_hi,value,error\n0,0.25,1600," + error + "\n5.25,5.5,700," + error + "\n",
                        "observable: dN/deta");
}

TEST(Recorder, BinsMatchTheIndependentValuesAtM25) {
  TextJob job = two_eta_bins("50");
  job.overrides = {"solver.method=polynomial"};
  const Results results = job.run(solve);
  const std::string set = "/collisions/X/data/s/";
  // The first two are the bins of this job.
  const std::vector<double> expected =
      /* reference: bin_yields */ {1560.1119, 756.83255, 2019.0550, 1.9995419};
  EXPECT_NEAR(numbers(results, set + "model").at(0), expected[0], 0.02);
  EXPECT_NEAR(numbers(results, set + "model").at(1), expected[1], 0.01);
  EXPECT_NEAR(numbers(results, set + "residual").at(1), (700 - expected[1]) / 50, 1e-3);
  EXPECT_EQ(numbers(results, "/collisions/X/species/pion/gg/eigenvalues").size(), 26);
  EXPECT_EQ(job.warnings, "");

  const Results converged = two_eta_bins("50").run(solve);
  for (std::size_t i = 0; i < 2; ++i) {
    const double error = std::abs(numbers(results, set + "model")[i] - numbers(converged, set + "model")[i]);
    EXPECT_NEAR(numbers(results, set + "numerical_error")[i], error, 0.5 * error);
  }
}

TEST(Recorder, SharesAddUpAndHoldTheirParticles) {
  TextJob job{published_point, with_fragmentation};
  job.overrides.emplace_back("output={times: [0, 1], rapidity: [-14, 14], points: 561}");
  const Results results = job.run(solve);
  const auto particles = [&](const std::string& share) {
    return trapezoid(numbers(results, "/collisions/X/spectra/y"),
                     numbers(results, "/collisions/X/spectra/" + share + "dN_dy").data());
  };
  EXPECT_NEAR(particles(""), 18130, 2);
  EXPECT_NEAR(particles("sources/qg/"), 1000, 0.1);
  EXPECT_NEAR(particles("species/kaon/"), 0.13 * 18130, 0.3);

  const std::string source = "/collisions/X/species/proton/qg/";
  const std::vector<double>& snapshots = numbers(results, source + "snapshots");
  const std::vector<double>& f_final = numbers(results, source + "f_final");
  ASSERT_EQ(snapshots.size(), 2 * f_final.size());
  for (std::size_t i = 0; i < f_final.size(); ++i) {
    EXPECT_NEAR(snapshots[i], numbers(results, source + "f_initial")[i], 1e-6);
    EXPECT_NEAR(snapshots[f_final.size() + i], f_final[i], 1e-6);
  }
  for (const auto& [path, item] : results.datasets) {
    EXPECT_TRUE(item.attributes.contains("units") && item.attributes.contains("description")) << path;
  }
}

TEST(Recorder, JointDensitiesArriveAsTheyWereSolved) {
  TextJob text{published_point, with_fragmentation};
  const Results results = text.run(solve);
  const Job job = text.load();
  const physics::Setup& setup = job.config.collisions.front().setup;
  const ParameterMap map(job.config);
  const physics::Parameters given = map.parameters(0, map.resolve({})).front();
  for (const physics::Source source : {physics::Source::gg, physics::Source::qg}) {
    const physics::SourceSolution f = physics::solve_source(setup, setup.species.front(), source, given);
    const std::string path = "/collisions/X/species/pion/" + std::string(physics::name(source));
    EXPECT_TRUE(numbers(results, path + "/f_joint_initial") == f.f_joint_initial) << path;
    EXPECT_TRUE(numbers(results, path + "/f_joint_final") == f.f_joint_final) << path;
  }
}

TEST(Recorder, AFreeSourceIsArchivedEvenWithoutParticles) {
  TextJob job{published_point, with_fragmentation};
  job.overrides.emplace_back("parameters.qg_N={start: 0, min: 0, max: 1000}");
  const Results results = job.run(solve);
  EXPECT_THAT(numbers(results, "/collisions/X/spectra/sources/qg/dN_deta"), testing::Each(0));
  EXPECT_NEAR(trapezoid(numbers(results, "/collisions/X/species/pion/qg/y"),
                        numbers(results, "/collisions/X/species/pion/qg/f_final").data()),
              1, 1e-3);
}

TEST(Recorder, ADataSetCountsOnlyItsSpecies) {
  const Results results =
      job_with_table("y,value,error\n0,70,1\n", "observable: dN/dy, species: pion").run(solve);
  // At alpha = -1, f(0) stays at its initial value.
  EXPECT_NEAR(scalar(results, "/collisions/X/data/s/model"), 0.83 * 17130 * 0.10944315, 1e-2);
}

TEST(Recorder, WarnsWhereTheNumericalErrorRivalsTheDatas) {
  TextJob job = two_eta_bins("0.1");
  job.overrides = {"solver.method=polynomial"};
  job.run(solve);
  EXPECT_THAT(job.warnings, HasSubstr("numerical error"));
}

TEST(Recorder, ADivergingExpansionIsAnErrorThatPointsToElements) {
  TextJob job{published_point, with_fragmentation};
  job.overrides.emplace_back("solver.method=polynomial");
  EXPECT_THAT([&] { job.run(solve); }, testing::ThrowsMessage<data::InputError>(
                                           testing::AllOf(HasSubstr("/qg"), HasSubstr("elements"))));
}

TextJob pion_study(const std::vector<std::string>& overrides) {
  TextJob job{published_point, overrides};
  job.overrides.emplace_back("model.species={name: pion, mass: 0.1396}");
  return job;
}

TEST(Converge, ConstantDiffusionConverges) {
  const Results results = pion_study({"collisions.X.parameters.alpha=0"}).run(converge);
  // From eigenvalues_alpha_0 of tools/reference/.
  EXPECT_NEAR(numbers(results, "/collisions/X/convergence/pion/gg/M25/eigenvalues").at(1), 0.03846776, 1e-7);
  EXPECT_THAT(convergence_report(results), Not(HasSubstr("not converged")));
  EXPECT_LT(numbers(results, "/collisions/X/convergence_summary/pion/gg/elements_error").back(), 1e-7);
}

TEST(Converge, EigenvaluesDoNotConvergeAtAlphaMinusOne) {
  const Results results = pion_study({}).run(converge);
  const std::string study = "/collisions/X/convergence/pion/gg/";
  // From lambda_1_by_M of tools/reference/.
  EXPECT_NEAR(numbers(results, study + "M100/eigenvalues").at(1), 0.00132, 1e-5);
  EXPECT_NEAR(number_attribute(results, study + "M25", "error"), 2e-3, 1e-3);
  EXPECT_THAT(convergence_report(results), Not(testing::ContainsRegex("lambda_. +converged")));
}

TEST(Converge, TwoNeighbouringDegreesDoNotFoolTheVerdict) {
  const Results results =
      pion_study({"collisions.X.parameters.alpha=-0.999", "converge.M=[25, 26]"}).run(converge);
  EXPECT_THAT(convergence_report(results), testing::ContainsRegex("lambda_1 +not converged"));
}

TEST(Converge, ShowsTheGrowingCoefficientsOfAFragmentationSource) {
  TextJob job = pion_study(with_fragmentation);
  job.overrides.emplace_back("converge.M=[15, 25]");
  EXPECT_THAT(convergence_report(job.run(converge)),
              testing::AllOf(HasSubstr("do not decay"),
                             testing::ContainsRegex("pion, qg +from M = 15 +no +diverges")));
}

TEST(Diagnostics, AnErrorEstimateThatIsNoNumberIsNotTakenForASmallOne) {
  const Job job = TextJob{published_point}.load();
  const auto judge = [&](const auto& spoil) {
    ComponentSolution solution;
    solution.f.tolerance_met = true;
    spoil(solution);
    judge_solutions(job.config.collisions[0], {{0, {"gg", {}}}}, {solution}, [](const std::string&) {});
  };
  EXPECT_NO_THROW(judge([](ComponentSolution&) {}));
  EXPECT_THROW(judge([](ComponentSolution& s) { s.accuracy.f_error = NAN; }), std::runtime_error);
  EXPECT_THROW(judge([](ComponentSolution& s) { s.accuracy.yield_error = {0, NAN, 0}; }), std::runtime_error);
  EXPECT_THROW(judge([](ComponentSolution& s) { s.f.snapshot_errors = {0, NAN, 0}; }), std::runtime_error);
}

}  // namespace
}  // namespace rapidiff::job
