#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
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
  /// `threads` has one entry for each rank.
  explicit Scheduler(std::vector<int> threads);

  /// Adds the tasks of one stage. Stages are handed out by their `priority`, lowest first, and then by their
  /// numbers. Until its first report, a stage is taken to cost what others of its `kind` did.
  void add(const std::vector<Batch>& tasks, const std::string& kind, std::size_t priority);

  /// What `rank` should take on, beside the tasks that it still holds.
  [[nodiscard]] std::vector<Batch> top_up(int rank);

  void finished(int rank, std::size_t stage, Cost cost);

  /// Those that last got less than they could hold, idle ones first, and no more than there are tasks.
  [[nodiscard]] std::vector<int> hungry_ranks() const;

  /// The lowest number of a stage with unfinished tasks. There must be one.
  [[nodiscard]] std::size_t oldest_stage() const { return stages_.begin()->first; }
  [[nodiscard]] std::size_t unfinished() const { return unfinished_; }

 private:
  struct OpenStage {
    std::deque<Batch> pending;
    std::size_t unassigned = 0;
    std::size_t unfinished = 0;
    Cost cost;
    Cost* cost_of_kind = nullptr;
    int crew = 0;  ///< the threads of the ranks whose last batch was of this stage

    /// Infinite if nothing is known.
    [[nodiscard]] double task_seconds() const;
    /// The share of one thread's `holding` that a task takes up.
    [[nodiscard]] double weight(double holding) const;
  };

  struct Rank {
    int threads = 0;
    std::map<std::size_t, std::size_t> held;  ///< by stage
    std::size_t all_held = 0;
    std::optional<std::size_t> last_stage;
  };

  using Place = std::pair<std::size_t, std::size_t>;  ///< a stage's priority and number

  [[nodiscard]] Place choose_stage(const Rank& rank) const;
  [[nodiscard]] std::size_t room_for(const Rank& rank, const OpenStage& stage, bool is_first_batch) const;
  Batch hand_out(Rank& rank, Place place, std::size_t count);

  std::vector<Rank> ranks_;
  std::map<std::size_t, OpenStage> stages_;
  std::set<Place> queue_;                         ///< the stages that have unassigned tasks
  std::set<std::pair<std::size_t, int>> hungry_;  ///< the tasks held, and the rank
  std::map<std::string, Cost> costs_of_kinds_;
  double all_threads_ = 0;
  double usual_holding_ = 0;
  std::size_t unassigned_ = 0;
  std::size_t unfinished_ = 0;
};

/// A rank reports when its queue has shrunk to this length, so that the answer comes before it runs dry.
[[nodiscard]] constexpr std::size_t low_water_mark(std::size_t queued) { return queued / 2; }

/// The longest that a finished task waits for its report, in seconds.
constexpr double longest_report_delay = 1;

/// How many commands are under way at once, so that all threads find tasks. Each is a thread of the master.
[[nodiscard]] constexpr std::size_t most_open_commands(std::size_t all_threads) {
  return all_threads < 64 ? 16 * all_threads : 1024;
}

}  // namespace rapidiff::cluster
