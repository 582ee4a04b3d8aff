#pragma once

#include <span>
#include <string>
#include <vector>

#include "cluster/scheduler.hpp"
#include "rapidiff/cluster/journal.hpp"

namespace rapidiff::cluster {

/// The master's books for one list of stages: what is known, who holds what, and what has come back.
class Round {
 public:
  /// The stages get the numbers from `first_stage` on. `stages` and `journal` must outlive the round.
  Round(std::span<const job::Stage> stages, std::size_t first_stage, const std::vector<int>& threads,
        Journal& journal);

  /// More tasks for `rank`; may be empty.
  [[nodiscard]] Assignment assign(int rank);
  void collect(int rank, std::vector<FinishedTasks> finished);

  [[nodiscard]] std::size_t total() const { return total_; }
  [[nodiscard]] std::size_t done() const { return total_ - scheduler_.unfinished(); }
  /// The kind and label of the first stage that is not complete.
  [[nodiscard]] std::string activity() const;
  /// The summed time of each stage's tasks.
  [[nodiscard]] const std::vector<double>& task_seconds() const { return task_seconds_; }

  /// Once all tasks are done.
  [[nodiscard]] std::vector<job::Records> records() const;

 private:
  /// The tasks that the journal lacks.
  std::vector<Batch> recall();

  std::span<const job::Stage> stages_;
  std::size_t first_stage_;
  Journal& journal_;
  std::size_t total_ = 0;
  // One entry for each stage.
  std::vector<std::size_t> handles_;
  std::vector<std::size_t> missing_;
  std::vector<double> task_seconds_;

  std::vector<std::optional<std::size_t>> last_stage_of_rank_;
  Scheduler scheduler_;  // last, since recall() fills the members above for it
};

}  // namespace rapidiff::cluster
