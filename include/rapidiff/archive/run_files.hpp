#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "rapidiff/cluster/journal.hpp"
#include "rapidiff/job/job.hpp"
#include "rapidiff/job/scan.hpp"

namespace rapidiff::archive {

/// What a run must share with an earlier one to take over its tasks.
struct RunIdentity {
  std::string mode;  ///< fit, solve, converge or scan
  job::Inputs inputs;
  // A difference in these two is only warned of.
  std::string git_commit;
  std::string instruction_set;
};

/// What to do about an earlier run's archive or checkpoint.
enum class IfPresent { refuse, replace, resume };

/// Where a run keeps its tasks and results.
class RunStore {
 public:
  virtual ~RunStore() = default;

  [[nodiscard]] virtual cluster::Journal& journal() = 0;

  /// The archive that a scan resumes, if this commit wrote it; else empty.
  [[nodiscard]] virtual const job::Results& earlier_scan() const = 0;

  /// Takes one fit of a scan for the archive, with its tasks.
  virtual void add(job::FinishedFit fit) = 0;
};

/// The files of one run: its lock, its checkpoint and in the end its archive.
class RunFiles final : public RunStore {
 public:
  /// Throws data::InputError, and changes nothing, if the output is not free for this run.
  RunFiles(const std::filesystem::path& archive, const RunIdentity& identity, IfPresent if_present,
           const job::Warn& warn);
  /// Leaves the checkpoint behind if it holds tasks and the archive was not published.
  ~RunFiles() override;

  /// Tasks that are added to it reach the checkpoint within about a second.
  [[nodiscard]] cluster::Journal& journal() override;
  [[nodiscard]] const job::Results& earlier_scan() const override;
  void add(job::FinishedFit fit) override;

  /// For a run that ends early: brings the checkpoint up to date, and returns how many tasks are saved.
  std::size_t save();

  /// Adds the root attributes of the run's identity, writes the archive with the run's tasks, and drops the
  /// checkpoint.
  void publish(job::Results& results);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace rapidiff::archive
