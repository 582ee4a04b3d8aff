#pragma once

// What differs between runs, apart from their results.

#include <map>
#include <string>
#include <vector>

#include "rapidiff/job/job.hpp"
#include "rapidiff/job/results.hpp"

namespace rapidiff::job {

struct ConfigDifference {
  std::string key;                  ///< as --set spells it, or "sha256 of <file>"
  std::vector<std::string> values;  ///< one for each run; empty where it lacks the entry or file
};

/// The keys and data files in which any two of the stored inputs differ.
[[nodiscard]] std::vector<ConfigDifference> config_differences(const std::vector<Inputs>& runs);

/// All that enters a run's chi2, apart from the model.
struct FittedData {
  /// Reads the data again from `inputs` if they have correlated errors, which `results` do not hold.
  FittedData(const Results& results, const Inputs& inputs);
  FittedData(const Results& results, const Job& job);

  /// A short hash that is equal for runs without mismatches(), unless they differ by rounding.
  [[nodiscard]] std::string fingerprint() const;

  struct Bin {
    std::vector<double> edges;
    double value = 0;
    double error = 0;
    std::vector<double> correlation{};  ///< equal for bins whose errors are correlated alike
  };
  struct Set {
    std::string name;  ///< "<collision>.<set>"
    std::vector<Bin> bins;
  };

  std::vector<Set> sets;
  /// Such as "PbPb2760.T_hat = 0.5 +- 0.1", by a key that has the collision's place instead of its name.
  std::map<std::string, std::string> priors;

 private:
  explicit FittedData(const Results& results);
  bool has_pulls_ = false;
};

/// One reason why two chi2 cannot be compared.
struct Mismatch {
  std::string what;                ///< a phrase about the second run, such as "has other errors in"
  std::vector<std::string> names;  ///< the data sets or priors that complete it
};

/// Empty if both runs have the same priors, and the same bins, values and errors under whatever names.
[[nodiscard]] std::vector<Mismatch> mismatches(const FittedData& first, const FittedData& second);

}  // namespace rapidiff::job
