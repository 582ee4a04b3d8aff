#include <gmock/gmock.h>

#include <cmath>

#include "job/ready_job.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::job {
namespace {

using testing::HasSubstr;

/// Only N is free. The yields are linear in it, so every result has a closed form.
TextJob linear_job(std::vector<std::string> overrides = {}) {
  return {R"(solver: {method: polynomial, M: 15}
model: {species: [{name: pion, mass: 0.1396, fraction: 1}]}
parameters: {D_dt: 1, T_hat: 0.5, b: 9, cd: 2}
collisions:
  - {name: low, sqrt_s: 200, A: 197, parameters: {N: {min: 1000, max: 9000}},
     data: [{name: s, file: low.csv, observable: dN/dy}]}
  - {name: high, sqrt_s: 2760, A: 208, parameters: {N: {min: 1000, max: 30000}},
     data: [{name: s, file: high.csv, observable: dN/dy}]}
  - {name: new, sqrt_s: 5000, A: 208, parameters: {N: {from: [low, high], scale: y_b^3}}}
fit: {starts: 4}
)",
          std::move(overrides),
          {{"low.csv", "y_lo,y_hi,value,error\n0,1,700,30\n1,2,610,20\n2,3,520,40\n"},
           {"high.csv", "y_lo,y_hi,value,error\n0,1,1700,50\n2,3,1500,70\n"}}};
}

struct WeightedMean {
  double value = 0;
  double weight = 0;  ///< 1 / variance
};

/// The least-squares N of a collision, from the archived model at any N.
WeightedMean best_N(const Results& results, const std::string& collision) {
  const std::string set = "/collisions/" + collision + "/data/s/";
  WeightedMean mean;
  for (std::size_t i = 0; i < numbers(results, set + "value").size(); ++i) {
    const double error = numbers(results, set + "error")[i];
    const double shape = numbers(results, set + "model")[i] / Archived(results, collision, "N").value / error;
    mean.value += shape * numbers(results, set + "value")[i] / error;
    mean.weight += shape * shape;
  }
  mean.value /= mean.weight;
  return mean;
}

TEST(LinearFit, ValuesAndErrorsFlowThroughTheTieIntoTheBand) {
  const Results results = linear_job().run(fit);
  const WeightedMean low = best_N(results, "low");
  const WeightedMean high = best_N(results, "high");
  EXPECT_NEAR(Archived(results, "low", "N").value, low.value, 0.05);
  EXPECT_NEAR(Archived(results, "low", "N").error * std::sqrt(low.weight), 1, 1e-5);

  const auto cube = [](double sqrt_s) { return std::pow(physics::beam_rapidity(sqrt_s), 3); };
  const double t = (cube(5000) - cube(200)) / (cube(2760) - cube(200));
  const Archived predicted(results, "new", "N");
  EXPECT_EQ(predicted.state, "tied");
  EXPECT_NEAR(predicted.value, (1 - t) * low.value + t * high.value, 0.5);
  EXPECT_NEAR(predicted.error, std::sqrt((1 - t) * (1 - t) / low.weight + t * t / high.weight), 0.01);
  for (const std::string spectrum : {"dN_deta", "d2N_deta_dpT"}) {
    const std::vector<double>& yields = numbers(results, "/collisions/new/spectra/" + spectrum);
    const std::vector<double>& band = numbers(results, "/collisions/new/spectra/" + spectrum + "_error");
    ASSERT_EQ(band.size(), yields.size());
    EXPECT_NEAR(band[band.size() / 2] / yields[band.size() / 2], predicted.error / predicted.value, 1e-6);
  }
}

TEST(LinearFit, APriorIsOneMoreMeasurement) {
  const Results results =
      linear_job({"collisions.low.parameters.N.prior={mean: 4000, sigma: 100}", "fit.joint=true"}).run(fit);
  const WeightedMean data = best_N(results, "low");
  const Archived N(results, "low", "N");
  EXPECT_NEAR(N.value, (data.value * data.weight + 4000 * 1e-4) / (data.weight + 1e-4), 0.05);
  EXPECT_NEAR(N.error, 1 / std::sqrt(data.weight + 1e-4), 1e-3);
  EXPECT_EQ(number_attribute(results, "/joint", "ndf"), 5 + 1 - 2);
  EXPECT_NEAR(number_attribute(results, "/joint", "chi2"),
              number_attribute(results, "/collisions/low", "chi2") +
                  number_attribute(results, "/collisions/high", "chi2") + std::pow((N.value - 4000) / 100, 2),
              1e-9);
}

TEST(LinearFit, ANormalisationErrorWidensTheErrorButDoesNotMoveTheFit) {
  const Archived plain(linear_job().run(fit), "low", "N");
  const Results results = linear_job({"collisions.low.data.s.normalisation=0.2"}).run(fit);
  const Archived N(results, "low", "N");
  EXPECT_NEAR(N.value, plain.value, 0.5);
  EXPECT_NEAR(N.error / std::hypot(plain.error, 0.2 * plain.value), 1, 1e-3);
  EXPECT_NEAR(numbers(results, "/collisions/low/data/s/pulls").at(0), 0, 1e-3);
}

Results solve_after(const Results& earlier, TextJob& text) {
  Inputs inputs = text.inputs();
  inputs.earlier_config = stored_inputs(earlier, "fit.h5").config_text;
  const Job job = load_job(inputs);
  SerialExecutor executor(task_factory(job));
  return solve_from(job, earlier, "fit.h5", executor, text.sink());
}

TEST(SolveFrom, PredictsAnotherEnergyAsTheFitItselfWould) {
  TextJob moved = linear_job({"collisions.new.sqrt_s=5500"});
  const Results solved = solve_after(linear_job().run(fit), moved);
  EXPECT_THAT(moved.warnings, testing::Not(HasSubstr("fit.h5")));
  const Results fitted = moved.run(fit);
  EXPECT_EQ(Archived(solved, "new", "N").error, Archived(fitted, "new", "N").error);
  const std::string band = "/collisions/new/spectra/dN_deta_error";
  EXPECT_EQ(numbers(solved, band), numbers(fitted, band));
}

TEST(SolveFrom, NamesAValueThatTheConfigReplacesOrTheFitLacks) {
  const Results earlier = linear_job().run(fit);
  TextJob changed = linear_job({"parameters.b=12"});
  static_cast<void>(solve_after(earlier, changed));
  EXPECT_THAT(changed.warnings, HasSubstr("low.b is 12 as the config has it, not 9 as in fit.h5"));

  TextJob freed = linear_job({"collisions.low.parameters.b@pion={min: 1, max: 2}"});
  EXPECT_THAT(
      [&] { solve_after(earlier, freed); },
      testing::ThrowsMessage<data::InputError>(HasSubstr("low.b@pion is free, but fit.h5 has no value")));
  EXPECT_THROW(solve_after(changed.run(solve), changed), data::InputError);
}

TEST(SolveFrom, KeepsTheRestOfTheModelAndNamesAChangeOfIt) {
  const Results earlier = linear_job().run(fit);
  TextJob restated{"model: {asymptotic: gfps}\nsolver: {M: 15}\ncollisions: [{name: low}]\n"};
  const std::string spectrum = "/collisions/low/spectra/dN_dy";
  EXPECT_EQ(numbers(solve_after(earlier, restated), spectrum), numbers(earlier, spectrum));
  EXPECT_EQ(restated.warnings, "");

  TextJob changed{"collisions: [{name: low}]\n", {"model.species.pion.mass=0.2", "parameters.N=100"}};
  EXPECT_EQ(Archived(solve_after(earlier, changed), "low", "N").value, 100);
  EXPECT_THAT(changed.warnings, HasSubstr("model.species is not that of fit.h5"));
}

TEST(SolveFrom, TheFitsConfigSuppliesWhatANewOneLeavesOut) {
  const Results earlier = linear_job().run(fit);
  TextJob text{R"(collisions:
  - {name: again, sqrt_s: 5000, A: 208, parameters: {N: {from: [low, high], scale: y_b^3}}}
  - {name: high, data: {name: other, file: other.csv, observable: dN/dy}}
)",
               {},
               {{"other.csv", "y_lo,y_hi,value,error\n2,3,1500,70\n"}}};
  const Results solved = solve_after(earlier, text);
  EXPECT_EQ(text.warnings, "");
  EXPECT_EQ(Archived(solved, "again", "N").value, Archived(earlier, "new", "N").value);
  EXPECT_EQ(Archived(solved, "again", "N").error, Archived(earlier, "new", "N").error);
  for (const std::string yields : {"model", "model_error"}) {
    EXPECT_NEAR(scalar(solved, "/collisions/high/data/other/" + yields) /
                    numbers(earlier, "/collisions/high/data/s/" + yields).at(1),
                1, 1e-6);
  }
}

TEST(SolveFrom, ASharedLawReachesAnEnergyThatTheFitDidNotName) {
  const Results earlier =
      linear_job({"parameters.N={scale: y_b^3, intercept: {min: -5000, max: 5000}, slope: {min: 1, max: 60}}",
                  "collisions.low.parameters=null", "collisions.high.parameters=null",
                  "collisions.new.parameters=null"})
          .run(fit);
  TextJob text{"collisions: {name: other, sqrt_s: 5000, A: 208}"};
  const Results solved = solve_after(earlier, text);
  EXPECT_EQ(Archived(solved, "other", "N").value, Archived(earlier, "new", "N").value);
  // A line through two points is the same whether it is fitted or tied.
  EXPECT_NEAR(Archived(solved, "other", "N").error / Archived(linear_job().run(fit), "new", "N").error, 1,
              1e-4);
}

TEST(LinearFit, TheFragmentationShareHasTheErrorOfARatio) {
  const Results results =
      linear_job({"collisions.low.parameters.qg_N=500", "parameters.qg_D_dt=1", "solver={}"}).run(fit);
  const Archived N(results, "low", "N");
  const std::string share = "/collisions/low/fragmentation_share";
  EXPECT_NEAR(scalar(results, share), 500 / (N.value + 500), 1e-12);
  EXPECT_NEAR(number_attribute(results, share, "error"), 500 * N.error / std::pow(N.value + 500, 2), 1e-12);
  EXPECT_FALSE(has(results, "/collisions/high/fragmentation_share"));
}

TEST(LinearFit, ADivergingSourceIsRefusedAndNotTurnedOff) {
  TextJob job = linear_job({"collisions.high.parameters.qg_N={start: 0, min: 0, max: 1000}",
                            "parameters.qg_D_dt=0.05", "parameters.qg_y_s=3"});
  EXPECT_THAT([&] { job.run(fit); }, testing::ThrowsMessage<data::InputError>(HasSubstr("elements")));
}

std::string warnings_of(std::vector<std::string> overrides) {
  TextJob job = linear_job(std::move(overrides));
  const Results results = job.run(fit);
  EXPECT_THAT(job.warnings, HasSubstr(strings(results, "/warnings").back()));
  return job.warnings;
}

TEST(FitWarnings, NameWhatTheDataDoNotDetermine) {
  EXPECT_THAT(warnings_of({"collisions.low.parameters.qg_T={min: 0.1, max: 1}"}),
              HasSubstr("qg_T has no effect"));
  EXPECT_THAT(warnings_of({"collisions.new.parameters.b={min: 1, max: 3}"}),
              HasSubstr("new.b is free but has no effect"));
  EXPECT_THAT(warnings_of({"collisions.low.parameters.N={scale: y_b, intercept: {min: 0, max: 5000}, slope: "
                           "{min: 0, max: 900}}"}),
              HasSubstr("singular in N.intercept, N.slope"));
}

TEST(FitWarnings, NameABoundAndAHeldTie) {
  EXPECT_THAT(warnings_of({"collisions.low.parameters.N.max=2000"}),
              HasSubstr("N ends at its bound, max = 2000"));
  EXPECT_THAT(warnings_of({"collisions.low.parameters.alpha=1", "collisions.high.parameters.alpha=-0.9",
                           "collisions.new.parameters.alpha={from: [low, high], scale: y_b}"}),
              HasSubstr("clamped to -1"));
}

}  // namespace
}  // namespace rapidiff::job
