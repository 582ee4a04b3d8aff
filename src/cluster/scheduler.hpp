#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <vector>

#include "cluster/messages.hpp"

namespace rapidiff::cluster {

/// So many tasks took so long in all.
struct Cost {
  double seconds = 0;
  std::size_t tasks = 0;
};

/// Decides which rank computes which tasks. It knows neither MPI nor a clock, so it can be simulated.
class Scheduler {
 public:
  /// `threads` has one entry for each rank. `pending` is handed out in its order.
  Scheduler(std::vector<int> threads, const std::vector<Batch>& pending);

  /// What `rank` should take on, beside the tasks that it still holds.
  [[nodiscard]] std::vector<Batch> top_up(int rank);

  void finished(int rank, std::size_t stage, Cost cost);

  [[nodiscard]] std::size_t unassigned() const { return unassigned_; }
  [[nodiscard]] std::size_t unfinished() const { return unfinished_; }

 private:
  [[nodiscard]] std::size_t tasks_to_hold(int rank, std::size_t stage) const;

  std::vector<int> threads_;
  std::vector<std::size_t> held_;
  std::deque<Batch> pending_;
  std::map<std::size_t, Cost> costs_;  ///< by stage
  double all_threads_ = 0;
  std::size_t total_ = 0;
  std::size_t unassigned_ = 0;
  std::size_t unfinished_ = 0;
};

/// A rank reports when its queue has shrunk to this length, so that the answer comes before it runs dry.
[[nodiscard]] constexpr std::size_t low_water_mark(std::size_t queued) { return queued / 2; }

/// The longest that a finished task waits for its report, in seconds.
constexpr double longest_report_delay = 1;

}  // namespace rapidiff::cluster
