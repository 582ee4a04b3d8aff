#pragma once

#include <map>
#include <string>
#include <vector>

#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/commands.hpp"

namespace rapidiff::job {

/// A job whose config, "c.yaml", and files are strings.
struct TextJob {
  std::string config;
  std::vector<std::string> overrides{};
  std::map<std::string, std::string> files{};
  std::string warnings{};

  [[nodiscard]] Inputs inputs() const { return {"c.yaml", config, overrides, files}; }
  [[nodiscard]] Warn sink() {
    return [this](const std::string& text) { warnings += text + '\n'; };
  }
  Job load() { return load_job(inputs(), sink()); }

  /// The message of the refusal; empty if the job is accepted.
  std::string faults() {
    try {
      load();
    } catch (const data::InputError& error) {
      return error.what();
    }
    return "";
  }

  Results run(Results (*command)(const Job&, Executor&, const Warn&)) {
    const Job job = load();
    SerialExecutor executor(task_factory(job));
    return command(job, executor, sink());
  }
};

/// The published 2760 GeV point, as collision "X", without data.
inline const std::string published_point = R"(collisions:
  - name: X
    sqrt_s: 2760
    A: 208
    parameters:
      N: 17130
      D_dt: 0.98
      alpha: -1
      T_hat: 0.486
      b: 9.4
      cd: 0.3
)";

/// The published point with one data set, "s", which reads `table` with further `keys`.
inline TextJob job_with_table(const std::string& table, const std::string& keys) {
  return {
      published_point + "    data:\n      - {name: s, file: t.csv, " + keys + "}\n", {}, {{"t.csv", table}}};
}

}  // namespace rapidiff::job
