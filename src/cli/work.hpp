#pragma once

// The computing commands, as far as the program and the Python module share them.

#include <memory>
#include <string>

#include "rapidiff/archive/run_files.hpp"
#include "rapidiff/cluster/master.hpp"

namespace rapidiff::cli {

/// A command whose inputs have been read and checked.
struct Work {
  job::Inputs inputs;
  job::TaskFactory factory;
  std::function<job::Results(job::Executor&, archive::RunStore&)> run;
};

/// The fit whose values `solve` or `converge` takes.
struct EarlierFit {
  std::shared_ptr<const job::Results> results;  ///< null for the config's own values
  std::string name;                             ///< in messages
};

/// `mode` is fit, solve or converge.
[[nodiscard]] Work job_work(const std::string& mode, const std::shared_ptr<const job::Job>& job,
                            const EarlierFit& earlier, const job::Warn& warn);
[[nodiscard]] Work scan_work(job::Inputs inputs, int threads, const job::Warn& warn);

/// A factory that owns its job.
[[nodiscard]] job::TaskFactory owning_factory(std::shared_ptr<const job::Job> job);

/// The name of the vector instructions in use. Throws data::InputError for a bad RAPIDIFF_SIMD.
[[nodiscard]] std::string instruction_set();

void record_provenance(const std::string& command, const cluster::Layout& layout, job::Results& results);
void record_timings(double total, const cluster::Timings& timings, job::Results& results);

/// Throws std::runtime_error for a scan without one fit that succeeded.
void refuse_failed_scan(const job::Results& results);

/// What `show` prints of the results, apart from their warnings.
[[nodiscard]] std::string results_text(const job::Results& results);

}  // namespace rapidiff::cli
