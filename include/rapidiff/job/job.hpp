#pragma once

#include <functional>
#include <string>
#include <vector>

#include "rapidiff/job/config.hpp"
#include "rapidiff/job/inputs.hpp"
#include "rapidiff/job/results.hpp"
#include "rapidiff/physics/bin.hpp"

namespace rapidiff::job {

/// Takes one warning, a sentence without a prefix or a final newline.
using Warn = std::function<void(const std::string&)>;

/// An error that moves all bins together.
struct CorrelatedError {
  std::string name;           ///< "<set or group>:<label>"; within a collision, one name is one nuisance
  std::vector<double> shift;  ///< signed change of each value at one standard deviation
};

/// A measurement after cuts and scales. Each vector has one entry for each bin.
struct DataSet {
  DataConfig config;
  std::string sha256;  ///< of the file
  std::vector<physics::Bin> bins;
  std::vector<double> value;
  std::vector<double> error;         ///< total; positive where the set is fitted
  std::vector<double> uncorrelated;  ///< error^2 = uncorrelated^2 + the sum of shift^2
  std::vector<CorrelatedError> correlated;
  /// From a covariance file, row-major and positive definite, or empty. It stands in for `uncorrelated`,
  /// which is then the root of its diagonal.
  std::vector<double> covariance;
  std::string reading;       ///< one line that says how each column of the file was taken
  std::string centrality{};  ///< as the file states it, if it does
};

/// A checked config with its data.
struct Job {
  Inputs inputs;  ///< with every file that the config names
  Config config;
  std::vector<std::vector<DataSet>> data;  ///< for each collision, in the config's order
};

/// Parses and checks the config and its data. Only files that `inputs` lacks are read from disk, so a rank
/// that is given Job::inputs reads nothing. Throws data::InputError with all the faults.
[[nodiscard]] Job load_job(Inputs inputs, const Warn& warn = {});

/// Writes /config and /inputs, from which stored_inputs() recovers the job.
void record_inputs(const Job& job, Results& results);

}  // namespace rapidiff::job
