#pragma once

#include <memory>
#include <optional>
#include <thread>

#include "cluster/clock.hpp"
#include "cluster/messages.hpp"

namespace rapidiff::cluster {

/// The computing threads of one rank. They leave the rank's main thread free for messages and signals.
/// Each takes whole tasks. One that finds none joins the loops of numerics::parallel_for() in the running
/// ones.
class Team {
 public:
  Team(job::TaskFactory factory, int threads);
  /// Does not wait for tasks that are still running: they give up at their next chi2, in the background, and
  /// keep the factory alive.
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  void add(Assignment assignment);

  /// Waits at most `timeout` for a report to fall due: the queue is low, a task has failed, or results are
  /// old.
  [[nodiscard]] std::optional<Report> next_report(Seconds timeout);

  // Any thread may call these two.
  /// From now on, so many threads begin no task, since others need their cores.
  void lend_cores(int count);
  /// Ends the present or the next wait in next_report().
  void interrupt_wait();

  /// Everything that has finished, due or not.
  [[nodiscard]] Report take_report();

  /// Whether tasks wait for a thread. If so, no message is urgent.
  [[nodiscard]] bool has_queue() const;

 private:
  class State;
  std::shared_ptr<State> state_;
  std::thread leader_;
};

/// Waits a second at most for the tasks that destroyed teams have left running. False if some still run.
[[nodiscard]] bool await_abandoned_tasks();

}  // namespace rapidiff::cluster
