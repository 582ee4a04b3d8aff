#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "rapidiff/job/job.hpp"
#include "rapidiff/job/tasks.hpp"

namespace rapidiff::job {

/// One fit of a scan, ready for the archive.
struct FinishedFit {
  std::string group;                               ///< such as "/scan/3"
  Results results;                                 ///< all at or below `group`
  std::vector<std::pair<Stage, Records>> tasks{};  ///< those that a resume with more starts needs
  std::string earlier_group{};  ///< where an earlier archive has it and its tasks, if it does
};

class ScanJobs;

/// A whole fit at each point of the config's grid.
class Scan {
 public:
  /// Reads the grid, but no point's config or data. Throws data::InputError.
  explicit Scan(Inputs inputs);

  /// Checks every point, and describes the scan as text. Throws data::InputError.
  std::string check(int threads, const Warn& warn);

  /// After check(), with every file that any point names.
  [[nodiscard]] const Inputs& inputs() const { return inputs_; }

  /// Computes the tasks of all points, and owns what they use.
  [[nodiscard]] TaskFactory task_factory() const;

  /// Needs check(). Takes what it can from the archive `earlier`, and fits the other points. `keep` gets the
  /// fits in their order, one at a time, while later ones still run. Returns the rest of the archive.
  [[nodiscard]] Results run(Executor& executor, const Results& earlier,
                            const std::function<void(FinishedFit)>& keep, const Warn& warn) const;

  /// As job::data_read_otherwise(), for the first point at which there is any.
  [[nodiscard]] std::vector<std::string> data_read_otherwise(const Results& earlier) const;

 private:
  Inputs inputs_;
  std::shared_ptr<ScanJobs> jobs_;
  std::vector<std::size_t> converged_fits_;             ///< those that are needed, as ScanJobs numbers them
  std::vector<std::optional<std::size_t>> references_;  ///< of each point, its place among those
};

/// Whether the config or its overrides have a `scan`. Throws data::InputError if they are no config.
[[nodiscard]] bool has_scan(const Inputs& inputs);

/// As differences(). Further values for the scan's keys are no difference.
[[nodiscard]] std::vector<std::string> scan_differences(const Inputs& before, const Inputs& now);

}  // namespace rapidiff::job
