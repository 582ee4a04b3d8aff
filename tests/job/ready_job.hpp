#pragma once

#include <string>
#include <vector>

#include "job/text_job.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {

/// A config that reads the tables in configs/data.
inline Job job_beside_data(const std::string& text, std::vector<std::string> overrides = {}) {
  return load_job({RAPIDIFF_SOURCE_DIR "/configs/test.yaml", text, std::move(overrides), {}});
}

inline Job ready_job(const std::string& name, std::vector<std::string> overrides = {}) {
  return load_job(read_inputs(RAPIDIFF_SOURCE_DIR "/configs/" + name, std::move(overrides)));
}

inline Results run_fit(const Job& job) {
  SerialExecutor executor(task_factory(job));
  return fit(job, executor, {});
}

/// A parameter as it was archived.
struct Archived {
  Archived(const Results& results, const std::string& collision, const std::string& name)
      : path("/collisions/" + collision + "/parameters/" + name),
        value(scalar(results, path)),
        error(number_attribute(results, path, "error")),
        state(text_attribute(results, path, "state")) {}

  std::string path;
  double value;
  double error;
  std::string state;
};

/// The paper's two fits as one, with alpha shared and D_dt proportional to y_b.
inline const std::string joint_paper_fit = R"(solver: {method: polynomial, M: 25}
parameters: {Q0sq: 0.33, alpha: {min: -1, max: 2}}
collisions:
  - name: PbPb2760
    sqrt_s: 2760
    A: 208
    parameters: {N: {min: 10000, max: 30000}, D_dt: {min: 0.05, max: 5}, T_hat: {min: 0.2, max: 1},
                 b: {min: 2, max: 60}, cd: {min: 0.05, max: 6}}
    data:
      - {name: eta, file: data/alice_2760_eta.csv, observable: dN/deta}
      - {name: pT, file: data/alice_2760_pT.csv, observable: d2N/deta/dpT, eta: [-0.8, 0.8]}
      - {name: atlas, file: data/atlas_2760.csv, observable: d2N/deta/dpT, invariant: true, scale: 26.3}
  - name: PbPb5020
    sqrt_s: 5020
    A: 208
    parameters: {N: {min: 10000, max: 30000}, D_dt: {from: PbPb2760, scale: y_b}, T_hat: {min: 0.2, max: 1},
                 b: {min: 2, max: 60}, cd: {min: 0.05, max: 6}}
    data:
      - {name: eta, file: data/alice_5020_eta.csv, observable: dN/deta}
      - {name: pT, file: data/alice_5020_pT.csv, observable: d2N/deta/dpT, eta: [-0.8, 0.8]}
fit: {starts: 128, seed: 1}
)";

}  // namespace rapidiff::job
