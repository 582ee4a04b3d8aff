#include <gtest/gtest.h>

#include "job/ready_job.hpp"

namespace rapidiff::job {
namespace {

// Users' scripts rely on these names.

using Names = std::vector<std::string>;

void expect_paths(const Results& results, const std::string& group, const Names& names) {
  for (const std::string& name : names) EXPECT_TRUE(has(results, group + name)) << group << name;
}

void expect_attributes(const Results& results, const std::string& path, const Names& names) {
  for (const std::string& name : names)
    EXPECT_NE(find_attribute(results, path, name), nullptr) << path << ' ' << name;
}

void expect_fit(const Results& results, const std::string& group) {
  expect_attributes(results, group, {"chi2", "ndf"});
  expect_attributes(results, group + "/covariance", {"names"});
  expect_paths(results, group + "/starts/", {"initial", "final", "chi2", "evaluations", "status"});
  expect_paths(results, group + "/minima/", {"parameters", "chi2", "count"});
}

TEST(ArchiveContract, AFitHasItsPaths) {
  const Results results = run_fit(ready_job("paper.yaml", {"fit.starts=2"}));
  expect_paths(results, "/", {"config"});
  expect_fit(results, "/collisions/PbPb2760");
  expect_paths(results, "/collisions/PbPb2760/data/atlas/", {"bins", "value", "error", "model", "residual"});
  expect_attributes(results, "/collisions/PbPb2760/data/atlas", {"file", "sha256"});
  for (const std::string collision : {"/collisions/PbPb2760", "/collisions/PbPb5360"}) {
    expect_attributes(results, collision, {"sqrt_s", "y_b", "ndf", "chi2"});
    for (const char* name : {"N", "alpha", "c", "T"}) {
      expect_attributes(results, collision + "/parameters/" + name, {"error", "state"});
    }
    expect_paths(results, collision + "/spectra/",
                 {"eta", "dN_deta", "pT", "d2N_deta_dpT", "dN_deta_error", "species/kaon/d2N_deta_dpT"});
    expect_paths(results, collision + "/species/proton/gg/",
                 {"y", "f_initial", "f_final", "f_eq", "drift", "eigenvalues", "coefficients", "h",
                  "f_h_final", "f_joint_initial", "f_joint_final"});
  }
  for (const auto& entry : results.datasets)
    expect_attributes(results, entry.first, {"units", "description"});
}

TEST(ArchiveContract, AJointFitHasItsPaths) {
  const Results results = run_fit(job_beside_data(joint_paper_fit, {"fit.starts=2"}));
  expect_fit(results, "/joint");
  expect_attributes(results, "/collisions/PbPb5020/covariance", {"names"});
}

TEST(ArchiveContract, AnArchiveRedoesItsFitBitForBit) {
  const Results first = run_fit(ready_job("paper.yaml", {"fit.starts=2"}));
  const Results again = run_fit(load_job(stored_inputs(first, "/no/such/folder/first.h5")));
  for (const char* path :
       {"/covariance", "/collisions/PbPb5020/starts/final", "/collisions/PbPb5360/spectra/dN_deta"}) {
    EXPECT_EQ(numbers(first, path), numbers(again, path)) << path;
  }
  EXPECT_EQ(strings(first, "/config"), strings(again, "/config"));
}

}  // namespace
}  // namespace rapidiff::job
