#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <queue>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "cluster/clock.hpp"
#include "cluster/scheduler.hpp"

namespace rapidiff::cluster {

/// In seconds.
struct ServingCosts {
  double per_report = 0;
  double per_task = 0;
  double latency = 1e-4;  ///< of a message: the network, and the pause before the receiver looks
};

/// Ranks of one thread under the real Scheduler, on a simulated clock. They report by the rules of Team. The
/// master answers one report at a time, and that time is lost to its own tasks.
class Simulation {
 public:
  /// Task i takes durations[i mod their number] seconds.
  Simulation(int ranks, std::size_t tasks, std::span<const double> durations, ServingCosts costs)
      : durations_(durations),
        costs_(costs),
        scheduler_(std::vector(ranks, 1), {{0, 0, tasks}}),
        ranks_(ranks) {}

  /// The share of all cores' time that goes into tasks.
  [[nodiscard]] double efficiency() {
    for (int rank = 0; rank < std::ssize(ranks_); ++rank) answer(rank, {}, 0);
    while (scheduler_.unfinished() > 0 && !events_.empty()) {
      const auto [now, order, rank, event] = events_.top();
      events_.pop();
      if (event == Event::task_ends) end_task(rank, now);
      if (event == Event::report_arrives) answer(rank, pop(ranks_[rank].reports), now);
      if (event == Event::answer_arrives) take_on(rank, pop(ranks_[rank].answers), now);
    }
    return scheduler_.unfinished() > 0 ? 0 : work_ / (master_is_free_ * static_cast<double>(ranks_.size()));
  }

 private:
  enum class Event { task_ends, report_arrives, answer_arrives };
  using Entry = std::tuple<double, std::size_t, int, Event>;

  struct Rank {
    std::deque<std::size_t> queue;
    std::size_t low_water = 0;
    bool is_busy = false;
    double running = 0;  ///< the seconds of its present task
    Cost finished;
    double oldest_finished = 0;
    // On their way, oldest first.
    std::queue<Cost> reports;
    std::queue<std::vector<Batch>> answers;
  };

  template <class Item>
  static Item pop(std::queue<Item>& queue) {
    Item item = std::move(queue.front());
    queue.pop();
    return item;
  }

  void schedule(double time, int rank, Event event) { events_.emplace(time, order_++, rank, event); }

  /// The longest that a rank with tasks in its queue leaves a message unread.
  [[nodiscard]] double inattention(int rank) const {
    return std::min(busy_pause.count(), static_cast<double>(ranks_[rank].queue.size()) * durations_.front());
  }

  void answer(int rank, Cost report, double now) {
    const double cost = costs_.per_report + costs_.per_task * static_cast<double>(report.tasks);
    master_is_free_ = std::max(master_is_free_, now) + cost;
    taken_from_rank_0_ += cost;
    if (report.tasks > 0) scheduler_.finished(rank, 0, report);
    std::vector<Batch> batches = scheduler_.top_up(rank);
    if (batches.empty()) return;
    ranks_[rank].answers.push(std::move(batches));
    // A rank that has waited long looks for messages less often; see pause_after().
    const double oversleep = std::max(std::min((master_is_free_ - now) / 8, 5e-3), inattention(rank));
    schedule(master_is_free_ + oversleep + costs_.latency, rank, Event::answer_arrives);
  }

  void take_on(int rank, const std::vector<Batch>& batches, double now) {
    Rank& self = ranks_[rank];
    for (const Batch& batch : batches) {
      for (std::size_t i = 0; i < batch.count; ++i) self.queue.push_back(batch.first + i);
    }
    self.low_water = low_water_mark(self.queue.size());
    if (!self.is_busy) begin_task(rank, now);
  }

  void begin_task(int rank, double now) {
    Rank& self = ranks_[rank];
    self.is_busy = !self.queue.empty();
    if (!self.is_busy) return;
    const double seconds = durations_[self.queue.front() % durations_.size()];
    self.running = seconds;
    self.queue.pop_front();
    work_ += seconds;
    schedule(now + seconds + (rank == 0 ? std::exchange(taken_from_rank_0_, 0) : 0), rank, Event::task_ends);
  }

  void end_task(int rank, double now) {
    Rank& self = ranks_[rank];
    if (self.finished.tasks == 0) self.oldest_finished = now;
    self.finished.seconds += self.running;
    ++self.finished.tasks;
    const bool is_low = self.queue.size() <= self.low_water;
    if (is_low || now - self.oldest_finished > longest_report_delay) {
      if (is_low) self.low_water = 0;
      self.reports.push(std::exchange(self.finished, {}));
      schedule(now + inattention(0) + costs_.latency, rank, Event::report_arrives);
    }
    begin_task(rank, now);
  }

  std::span<const double> durations_;
  ServingCosts costs_;
  Scheduler scheduler_;
  std::vector<Rank> ranks_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> events_;
  std::size_t order_ = 0;
  double master_is_free_ = 0;
  double taken_from_rank_0_ = 0;
  double work_ = 0;
};

}  // namespace rapidiff::cluster
