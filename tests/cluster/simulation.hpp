#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <map>
#include <queue>
#include <set>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "cluster/clock.hpp"
#include "cluster/scheduler.hpp"

namespace rapidiff::cluster {

// All times are in seconds.

struct ServingCosts {
  double per_report = 0;
  double per_task = 0;
  double latency = 1e-4;  ///< of a message: the network, and the pause before the receiver looks
};

/// Like commands, each of which asks for its stages one after another.
struct Workload {
  struct Step {
    std::size_t tasks = 0;
    std::vector<double> durations{};  ///< repeated as often as needed
    double preparation = 0;           ///< on each rank that turns to the stage
    double before = 0;                ///< the command's serial work until it asks
  };

  std::vector<Step> steps{};
  std::size_t commands = 1;
  double after = 0;      ///< each command's serial work after its last stage
  double archiving = 0;  ///< more of it, which is done in the commands' order
  double alone = 0;      ///< of the master, before the first command and after the last
};

/// Ranks of one thread under the real Scheduler, on a simulated clock. They report by the rules of Team.
/// The master's one core answers reports and runs the commands, and that time is lost to its own tasks.
class Simulation {
 public:
  Simulation(int ranks, Workload workload, ServingCosts costs)
      : workload_(std::move(workload)), costs_(costs), scheduler_(std::vector(ranks, 1)), ranks_(ranks) {}

  /// Of one stage.
  Simulation(int ranks, std::size_t tasks, std::span<const double> durations, ServingCosts costs)
      : Simulation(ranks, {{{tasks, {durations.begin(), durations.end()}}}}, costs) {}

  /// The share of all cores' time that goes into tasks.
  [[nodiscard]] double efficiency() {
    give_turn(0);
    while (!events_.empty()) {
      const auto [now, order, rank, event] = events_.top();
      events_.pop();
      if (event == Event::task_ends) end_task(rank, now);
      if (event == Event::report_arrives) answer(rank, pop(ranks_[rank].reports), now);
      if (event == Event::answer_arrives) take_on(rank, pop(ranks_[rank].answers), now);
      if (event == Event::slice_ends) end_slice(now);
    }
    if (archived_ < workload_.commands) return 0;
    return work_ / ((master_is_free_ + workload_.alone) * static_cast<double>(ranks_.size()));
  }

 private:
  enum class Event { task_ends, report_arrives, answer_arrives, slice_ends };
  using Entry = std::tuple<double, std::size_t, int, Event>;
  using Finished = std::map<std::size_t, Cost>;  ///< by stage

  /// While a command runs and reports wait, they take the master's core in turns of this length.
  static constexpr double time_slice = 1e-3;

  struct Rank {
    std::deque<std::pair<std::size_t, std::size_t>> queue;  ///< stage and index
    std::size_t low_water = 0;
    bool is_busy = false;
    std::optional<std::size_t> stage;  ///< of its present or last task
    double running = 0;                ///< the seconds of that task
    Finished finished;
    double oldest_finished = 0;
    // On their way, oldest first.
    std::queue<Finished> reports;
    std::queue<std::vector<Batch>> answers;
  };

  struct Command {
    std::size_t step = 0;  ///< beyond the stages come `after`, and then `archiving`
    std::size_t missing = 0;
  };

  template <class Item>
  static Item pop(std::queue<Item>& queue) {
    Item item = std::move(queue.front());
    queue.pop();
    return item;
  }

  void schedule(double time, int rank, Event event) { events_.emplace(time, order_++, rank, event); }

  [[nodiscard]] const Workload::Step& step_of(std::size_t stage) const {
    return workload_.steps[stage % workload_.steps.size()];
  }

  void occupy_master(double seconds, double now) {
    master_is_free_ = std::max(master_is_free_, now) + seconds;
    if (ranks_[0].is_busy) taken_from_rank_0_ += seconds;
  }

  // The commands, by the rules of CommandThreads.

  void give_turn(double now) {
    if (turn_) return;
    if (ready_.empty() && commands_.size() < workload_.commands &&
        commands_.size() - archived_ - unarchived_.size() < most_open_commands(ranks_.size())) {
      ready_.insert(commands_.size());
      commands_.emplace_back();
    }
    if (ready_.empty()) return;
    turn_ = ready_.extract(ready_.begin()).value();
    const std::size_t step = commands_[*turn_].step;
    const std::size_t stages = workload_.steps.size();
    serial_left_ = step < stages    ? workload_.steps[step].before
                   : step == stages ? workload_.after
                                    : workload_.archiving;
    begin_slice(now);
  }

  void begin_slice(double now) {
    const double slice = std::min(serial_left_, time_slice);
    serial_left_ -= slice;
    const double shared = std::clamp(master_is_free_ - now, 0.0, slice);  // with the reports that wait
    occupy_master(slice, now);
    schedule(now + slice + shared, 0, Event::slice_ends);
  }

  void end_slice(double now) {
    if (serial_left_ > 0) return begin_slice(now);
    const std::size_t index = std::exchange(turn_, std::nullopt).value();
    const std::size_t step = commands_[index].step++;
    const std::size_t stages = workload_.steps.size();
    if (step < stages) {
      commands_[index].missing = workload_.steps[step].tasks;
      scheduler_.add({{index * stages + step, 0, commands_[index].missing}}, std::to_string(step), index);
      for (const int rank : scheduler_.hungry_ranks()) answer(rank, {}, now);
    } else {
      if (step == stages) unarchived_.insert(index);
      if (step > stages) ++archived_;
      if (unarchived_.erase(archived_) > 0) ready_.insert(archived_);
    }
    give_turn(now);
  }

  // The ranks.

  /// The longest that a rank with tasks in its queue leaves a message unread.
  [[nodiscard]] double inattention(int rank) const {
    const auto& queue = ranks_[rank].queue;
    if (queue.empty()) return 0;
    return std::min(busy_pause.count(),
                    static_cast<double>(queue.size()) * step_of(queue.front().first).durations.front());
  }

  void answer(int rank, const Finished& report, double now) {
    occupy_master(costs_.per_report, now);
    for (const auto& [stage, cost] : report) {
      occupy_master(costs_.per_task * static_cast<double>(cost.tasks), now);
      scheduler_.finished(rank, stage, cost);
      const std::size_t command = stage / workload_.steps.size();
      if ((commands_[command].missing -= cost.tasks) == 0) ready_.insert(command);
    }
    if (std::vector<Batch> batches = scheduler_.top_up(rank); !batches.empty()) {
      ranks_[rank].answers.push(std::move(batches));
      // A rank that has waited long looks for messages less often; see pause_after().
      const double oversleep = std::max(std::min((master_is_free_ - now) / 8, 5e-3), inattention(rank));
      schedule(master_is_free_ + oversleep + costs_.latency, rank, Event::answer_arrives);
    }
    if (!report.empty()) give_turn(now);
  }

  void take_on(int rank, const std::vector<Batch>& batches, double now) {
    Rank& self = ranks_[rank];
    for (const Batch& batch : batches) {
      for (std::size_t i = 0; i < batch.count; ++i) self.queue.emplace_back(batch.stage, batch.first + i);
    }
    self.low_water = low_water_mark(self.queue.size());
    if (!self.is_busy) begin_task(rank, now);
  }

  void begin_task(int rank, double now) {
    Rank& self = ranks_[rank];
    self.is_busy = !self.queue.empty();
    if (!self.is_busy) return;
    const auto [stage, index] = self.queue.front();
    self.queue.pop_front();
    const Workload::Step& step = step_of(stage);
    const double preparation = std::exchange(self.stage, stage) == stage ? 0 : step.preparation;
    self.running = step.durations[index % step.durations.size()];
    work_ += self.running;
    schedule(now + preparation + self.running, rank, Event::task_ends);
  }

  void end_task(int rank, double now) {
    if (rank == 0 && taken_from_rank_0_ > 0)
      return schedule(now + std::exchange(taken_from_rank_0_, 0), rank, Event::task_ends);
    Rank& self = ranks_[rank];
    if (self.finished.empty()) self.oldest_finished = now;
    Cost& cost = self.finished[self.stage.value_or(0)];
    cost.seconds += self.running;
    ++cost.tasks;
    const bool is_low = self.queue.size() <= self.low_water;
    if (is_low || now - self.oldest_finished > longest_report_delay) {
      if (is_low) self.low_water = 0;
      self.reports.push(std::exchange(self.finished, {}));
      schedule(now + inattention(0) + costs_.latency, rank, Event::report_arrives);
    }
    begin_task(rank, now);
  }

  Workload workload_;
  ServingCosts costs_;
  Scheduler scheduler_;
  std::vector<Rank> ranks_;
  std::vector<Command> commands_;     ///< those that have begun
  std::set<std::size_t> ready_;       ///< these wait for the turn
  std::set<std::size_t> unarchived_;  ///< these have ended, and wait for earlier ones
  std::optional<std::size_t> turn_;
  double serial_left_ = 0;
  std::size_t archived_ = 0;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> events_;
  std::size_t order_ = 0;
  double master_is_free_ = 0;
  double taken_from_rank_0_ = 0;
  double work_ = 0;
};

}  // namespace rapidiff::cluster
