#pragma once

// The tasks of one fit among those of a whole scan. A stage's label says which fit it belongs to. A task that
// throws has its message for a record, so that it ends its own fit alone, and in the same way in every run.

#include <exception>
#include <memory>
#include <new>
#include <string>
#include <utility>
#include <vector>

#include "job/scan/scan_jobs.hpp"
#include "rapidiff/job/tasks.hpp"

namespace rapidiff::job {

/// `on_failure` takes the message of an exception. A lack of memory is the node's fault, and ends the scan.
template <class Work, class OnFailure>
auto attempt(const Work& work, const OnFailure& on_failure) -> decltype(work()) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    return on_failure(error.what());
  }
}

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
