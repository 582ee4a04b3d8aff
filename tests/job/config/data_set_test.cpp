#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "job/text_job.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

using physics::Interval;
using testing::DoubleEq;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string three_pT_bins =
    "pT_lo,pT_hi,value,stat,sys\n0.5,1,100,3,4\n1,3,10,0.6,0.8\n3,5,1,0.3,0.4\n";
const std::string in_slice = "observable: d2N/deta/dpT, eta: [-0.8, 0.8]";

DataSet loaded_set(TextJob job) { return job.load().data.at(0).at(0); }

TEST(DataSets, CutsKeepWholeBinsAndSlicesFillTheOtherAxis) {
  const DataSet set = loaded_set(job_with_table(three_pT_bins, in_slice + ", pT: [500 MeV, 4.5]"));
  EXPECT_THAT(set.value, ElementsAre(100, 10));
  EXPECT_EQ(set.bins[1].pT, (Interval{1, 3}));
  EXPECT_EQ(set.bins[1].rapidity, (Interval{-0.8, 0.8}));
}

TEST(DataSets, ScalesSpeciesAndTheInvariantFactorApply) {
  const DataSet set = loaded_set(job_with_table(
      three_pT_bins, in_slice + ", invariant: true, scale: 2, error_scale: 1/4, species: [pion, proton]"));
  EXPECT_EQ(set.value[0], 200);
  EXPECT_DOUBLE_EQ(set.error[0], 2.5);
  EXPECT_DOUBLE_EQ(set.bins[1].factor, 1 / (4 * std::numbers::pi));
  EXPECT_EQ(set.bins[0].species, 0b101);
}

TEST(DataSets, ARapidityDensityIsIntegratedOverItsSliceInPt) {
  const DataSet set =
      loaded_set(job_with_table("y,value,error\n1.5,7,1\n", "observable: dN/dy, pT: [0.1, 2]"));
  EXPECT_EQ(set.bins[0].rapidity, (Interval{1.5, 1.5}));
  EXPECT_EQ(set.bins[0].pT, (Interval{0.1, 2}));
}

TEST(DataSets, CorrelatedSharesKeepTheTotalError) {
  const DataSet set =
      loaded_set(job_with_table(three_pT_bins, in_slice + ", correlated: {sys: 0.25}, group: g"));
  EXPECT_DOUBLE_EQ(set.error[0], 5);
  EXPECT_DOUBLE_EQ(set.uncorrelated[0], std::sqrt(21));
  EXPECT_EQ(set.correlated.at(0).name, "g:sys");
  EXPECT_THAT(set.correlated[0].shift, ElementsAre(DoubleEq(2), DoubleEq(0.4), DoubleEq(0.2)));
}

TEST(DataSets, ANormalisationErrorAddsToTheTables) {
  const DataSet set = loaded_set(job_with_table(three_pT_bins, in_slice + ", normalisation: 0.12"));
  EXPECT_DOUBLE_EQ(set.error[0], 13);
  EXPECT_DOUBLE_EQ(set.correlated.at(0).shift[0], 12);
}

TEST(DataSets, ACovarianceIsCutAndScaledWithItsRows) {
  TextJob job = job_with_table(three_pT_bins, in_slice + ", pT: [1, 5], scale: 2, covariance: v.txt");
  job.files["v.txt"] = "9 1 1\n1 4 0.5\n1 0.5 1\n";
  const DataSet set = loaded_set(job);
  EXPECT_THAT(set.error, ElementsAre(DoubleNear(4, 1e-12), DoubleNear(2, 1e-12)));
  double off_diagonal = 0;
  for (const CorrelatedError& error : set.correlated) off_diagonal += error.shift[0] * error.shift[1];
  EXPECT_NEAR(off_diagonal, 2, 1e-8);  // the split into shifts is iterative
  job.files["v.txt"] = "9 1 1\n1 1 1\n1 1 1\n";
  EXPECT_THAT(job.faults(), HasSubstr("not positive definite"));
}

TEST(DataSets, ACovarianceIsHeldAgainstTheErrorsOfItsTable) {
  TextJob job = job_with_table("eta_lo,eta_hi,value,error\n0,1,90,8\n1,2,80,6\n",
                               "observable: dN/deta, covariance: v.txt");
  job.files["v.txt"] = "64 9\n9 36\n";
  job.load();
  EXPECT_EQ(job.warnings, "");
  job.files["v.txt"] = "4 1\n1 4\n";
  job.load();
  EXPECT_THAT(job.warnings, HasSubstr("under half the errors of its table"));
  job.files["v.txt"] = "1 0.3\n0.3 1\n";
  EXPECT_THAT(job.faults(), HasSubstr("ones on its diagonal"));
  job.files["v.txt"] = "100 30\n30 100\n";
  EXPECT_THAT(job.faults(), HasSubstr("correlations in percent"));
  job.files["t.csv"] = "eta_lo,eta_hi,value,error\n0,1,90,10\n1,2,80,10\n";
  EXPECT_EQ(job.faults(), "");
}

TEST(DataSets, ColumnsOverruleAHeadingAsAMapOrAList) {
  for (const char* columns : {", columns: {sys: skip}", ", columns: [sys=skip]"})
    EXPECT_DOUBLE_EQ(loaded_set(job_with_table(three_pT_bins, in_slice + columns)).error[0], 3);
  EXPECT_THAT(job_with_table(three_pT_bins, in_slice + ", columns: {lumi: skip}").faults(),
              HasSubstr("no such heading"));
}

TEST(DataSets, ErrorsThatAreNotWhatTheConfigAssumesAreSaid) {
  const auto warnings = [](const std::string& errors, const std::string& keys) {
    TextJob job = job_with_table("eta,value," + errors + "\n1,90,3,5\n", "observable: dN/deta" + keys);
    job.load();
    return job.warnings;
  };
  EXPECT_THAT(warnings("sys,total", ", correlated: sys"),
              HasSubstr("'correlated' has no effect on the error 'sys'"));
  EXPECT_EQ(warnings("error(stat),error(sys)", ", correlated: error(sys)"), "");
  EXPECT_THAT(warnings("stat,sys (90% CL)", ""), HasSubstr("90% CL"));
  EXPECT_EQ(warnings("stat,sys (90% CL)", ", error_scale: 0.6"), "");
}

TEST(DataSets, ACovarianceIsChosenAmongTheTablesOfItsFile) {
  TextJob job = job_with_table("eta_lo,eta_hi,value,error\n0,1,10,1\n1,2,10,1\n",
                               "observable: dN/deta, covariance: v.yaml");
  job.files["v.yaml"] = R"(independent_variables:
  - {header: {name: ETARAP}, values: [{low: 0, high: 1}, {low: 1, high: 2}, {low: 1, high: 2}]}
  - {header: {name: ETARAP}, values: [{low: 0, high: 1}, {low: 0, high: 1}, {low: 1, high: 2}]}
dependent_variables:
  - {header: {name: statistical covariance}, values: [{value: 1}, {value: 0}, {value: 1}]}
  - {header: {name: total covariance}, values: [{value: 4}, {value: 1}, {value: 9}]}
)";
  EXPECT_THAT(job.faults(), HasSubstr("covariance_table"));
  job.overrides = {"collisions.X.data.s.covariance_table=2"};
  EXPECT_THAT(loaded_set(job).error, ElementsAre(2, 3));
}

TEST(DataSets, EachRefusalNamesItsCause) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {in_slice + ", pT: [6, 9]", "c.yaml:13: data set 's' has no bins left"},
      {"observable: d2N/deta/dpT", "add 'eta: [lo, hi]'"},
      {"observable: d2N/deta/dpT, y: [0, 1]", "must be in 'eta'"},
      {"observable: dN/deta, eta: [0, 1]", "is a spectrum in pT"},
      {in_slice + ", correlated: syst", "did you mean 'sys'?"},
      {in_slice + ", correlated: [stat, sys]", "no uncorrelated error"},
      {in_slice + ", species: kaons", "did you mean 'kaon'?"}};
  for (const auto& [keys, cause] : cases) {
    EXPECT_THAT(job_with_table(three_pT_bins, keys).faults(), HasSubstr(cause)) << keys;
  }
  EXPECT_THAT(job_with_table("y,value,error\n1,7,1\n", "observable: dN/deta").faults(),
              HasSubstr("has the axis 'y'"));
}

TEST(DataSets, AZeroErrorIsRefusedOnlyWhereItIsFitted) {
  const std::string table = "eta,value,error\n0,5,1\n1,6,0\n";
  EXPECT_THAT(job_with_table(table, "observable: dN/deta").faults(), HasSubstr("t.csv:3: "));
  EXPECT_EQ(job_with_table(table, "observable: dN/deta, fit: false").faults(), "");
  EXPECT_EQ(job_with_table(table, "observable: dN/deta, eta: [0, 0.5]").faults(), "");
}

TEST(DataSets, ParametersAreRequiredOnlyWhereTheDataNeedThem) {
  TextJob job = job_with_table("y,value,error\n1,7,1\n", "observable: dN/dy");
  job.overrides = {"collisions.X.parameters.b=null"};
  EXPECT_EQ(job.faults(), "");
  job.overrides.emplace_back("collisions.X.data.s.pT=[0, 1]");
  EXPECT_THAT(job.faults(), HasSubstr("needs the parameter 'b'"));
}

TEST(DataSets, DoubtsAreWarnings) {
  TextJob job = job_with_table("# sqrt_s: 5020 GeV\neta,value,error\n-2,5,1\n-1,6,1\n0,-,1\n1,6,1\n2,5,1\n",
                               "observable: dN/deta");
  job.load();
  EXPECT_THAT(job.warnings, testing::AllOf(HasSubstr("5020"), HasSubstr("count twice"), HasSubstr("1 row")));
}

TEST(JobInputs, SurviveBytesAndTheArchive) {
  TextJob text = job_with_table(three_pT_bins, in_slice);
  text.overrides = {"fit.seed=9"};
  const Job job = text.load();
  const std::string bytes = to_bytes(job.inputs);
  EXPECT_EQ(load_job(inputs_from_bytes(bytes)).config.resolved, job.config.resolved);
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_THROW((void)inputs_from_bytes(bytes.substr(0, size)), data::InputError);
  }
  Results archive;
  record_inputs(job, archive);
  const Job again = load_job(stored_inputs(archive, "a.h5"));
  EXPECT_EQ(again.config.fit.seed, 9);
  EXPECT_EQ(again.data[0][0].value, job.data[0][0].value);
  EXPECT_THAT(differences(again.inputs, job.inputs), ElementsAre());
  std::get<std::vector<std::uint8_t>>(archive.datasets.at("/inputs/1").values).back() = '7';
  EXPECT_THROW((void)stored_inputs(archive, "a.h5"), data::InputError);
}

TEST(JobInputs, DifferencesNameEveryChangeButMoreStarts) {
  const Inputs before = job_with_table(three_pT_bins, in_slice).inputs();
  Inputs now = before;
  now.config_text += "# a remark\n";
  now.overrides = {"fit.starts=100", "collisions.X.sqrt_s=2.76 TeV"};
  EXPECT_THAT(differences(before, now), ElementsAre());
  now.overrides = {"fit.starts=10", "collisions.X.parameters.c=4"};
  now.files["t.csv"] += "5,6,1,1,1\n";
  EXPECT_THAT(differences(before, now),
              ElementsAre("collisions.X.parameters.c was not set, is now 4", "fit.starts was 64, is now 10",
                          "the data file t.csv has changed"));
}

}  // namespace
}  // namespace rapidiff::job
