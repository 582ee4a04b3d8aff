#pragma once

// The tasks of one fit among those of a whole scan. A stage's label says which fit it belongs to. A task that
// throws has its message for a record, so that it ends its own fit alone, and in the same way in every run.

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "job/scan/scan_jobs.hpp"
#include "rapidiff/job/tasks.hpp"

namespace rapidiff::job {

class PointExecutor final : public Executor {
 public:
  PointExecutor(Executor& of_scan, std::string name) : of_scan_(of_scan), name_(std::move(name)) {}

  /// Throws std::runtime_error with the message of the first task that failed.
  [[nodiscard]] std::vector<Records> run(std::span<const Stage> stages) override;

  /// Whether the scan's own executor has thrown, as at a stop signal.
  bool is_interrupted = false;
  /// The stages so far that are worth their place in the archive.
  std::vector<std::pair<Stage, Records>> kept;

 private:
  Executor& of_scan_;
  std::string name_;
};

[[nodiscard]] TaskFactory point_task_factory(std::shared_ptr<ScanJobs> jobs);

}  // namespace rapidiff::job
