#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "cluster/scheduler.hpp"
#include "rapidiff/cluster/journal.hpp"

namespace rapidiff::cluster {

/// The stages that a command waits for. Those of a lower command are handed out first.
struct Request {
  std::size_t command = 0;
  std::span<const job::Stage> stages;  ///< must last until the answer
};

struct Answer {
  std::size_t command = 0;
  std::vector<job::Records> records;
};

/// The master's books for all open requests: what is known, who holds what, and what has come back.
class Pool {
 public:
  /// `journal` must outlive the pool.
  Pool(const std::vector<int>& threads, Journal& journal);

  /// A command has one request at a time.
  void add(const Request& request);

  /// More tasks for `rank`; may be empty.
  [[nodiscard]] Assignment assign(int rank);
  void collect(int rank, std::vector<FinishedTasks> finished);

  /// Of the requests that have become complete since the last call.
  [[nodiscard]] std::vector<Answer> take_answers();

  [[nodiscard]] const Scheduler& scheduler() const { return scheduler_; }
  /// The kind and label of the oldest stage that is not complete.
  [[nodiscard]] std::string activity() const;
  /// The summed time of all tasks, by kind.
  [[nodiscard]] const std::map<std::string, double>& task_seconds() const { return task_seconds_; }

 private:
  struct OpenStage {
    const job::Stage* definition;
    std::size_t command;
    std::size_t handle;  ///< in the journal
  };

  struct OpenRequest {
    std::vector<std::size_t> stages;  ///< their numbers
    std::size_t missing = 0;          ///< tasks
  };

  [[nodiscard]] std::vector<Batch> missing_from_journal(std::size_t number) const;

  Journal& journal_;
  Scheduler scheduler_;
  std::size_t stages_so_far_ = 0;
  std::map<std::size_t, OpenStage> stages_;      ///< by number
  std::map<std::size_t, OpenRequest> requests_;  ///< by command
  std::vector<std::size_t> complete_;            ///< commands
  std::vector<std::optional<std::size_t>> last_stage_of_rank_;
  std::map<std::string, double> task_seconds_;
};

}  // namespace rapidiff::cluster
