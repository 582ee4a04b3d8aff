#include "cluster/scheduler.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rapidiff::cluster {
namespace {

// The work that a rank holds, in seconds. Both limits grow with the ranks, which bounds the master's load.
constexpr double usual_holding = 0.1;
constexpr double usual_holding_per_rank = 4e-4;
constexpr double least_holding_per_rank = 8e-5;
constexpr double most_tasks_per_thread = 20000;

// From here on serving is a job for a whole core, and that core is under 1 % of the run.
constexpr std::size_t ranks_that_busy_a_core = 128;

}  // namespace

Scheduler::Scheduler(std::vector<int> threads, const std::vector<Batch>& pending)
    : threads_(std::move(threads)), held_(threads_.size()), pending_(pending.begin(), pending.end()) {
  if (threads_.size() >= ranks_that_busy_a_core) --threads_.front();
  all_threads_ = std::accumulate(threads_.begin(), threads_.end(), 0.0);
  for (const Batch& batch : pending) total_ += batch.count;
  unassigned_ = unfinished_ = total_;
}

std::size_t Scheduler::tasks_to_hold(int rank, std::size_t stage) const {
  const auto for_each_thread = [&](double tasks) {
    return static_cast<std::size_t>(std::ceil(tasks * threads_[rank]));
  };
  // Too few tasks for all threads are spread over the ranks, whose spare threads then help inside each task.
  if (total_ < all_threads_) return for_each_thread(total_ / all_threads_);
  const auto cost = costs_.find(stage);
  if (cost == costs_.end()) return for_each_thread(1);

  const double task_seconds = std::max(cost->second.seconds / cost->second.tasks, 1e-9);
  const double ranks = threads_.size();
  const double usual = std::max(usual_holding, usual_holding_per_rank * ranks) / task_seconds;
  const double least = least_holding_per_rank * ranks / task_seconds;
  // Batches shrink towards the end, so that all ranks finish together (guided self-scheduling).
  const double guided = unassigned_ / (2 * all_threads_);
  return for_each_thread(
      std::clamp(std::floor(std::clamp(guided, least, usual)), 1.0, most_tasks_per_thread));
}

std::vector<Batch> Scheduler::top_up(int rank) {
  std::vector<Batch> batches;
  while (!pending_.empty()) {
    Batch& next = pending_.front();
    const std::size_t wanted = tasks_to_hold(rank, next.stage);
    // A small batch comes back as a small report. Answering each with another would swamp a busy master.
    const std::size_t least_batch =
        batches.empty() ? (wanted - std::min<std::size_t>(wanted, threads_[rank])) / 3 : 0;
    if (held_[rank] + least_batch >= wanted) break;
    const std::size_t count = std::min(next.count, wanted - held_[rank]);
    batches.push_back({next.stage, next.first, count});
    held_[rank] += count;
    unassigned_ -= count;
    next.first += count;
    next.count -= count;
    if (next.count == 0) pending_.pop_front();
  }
  return batches;
}

void Scheduler::finished(int rank, std::size_t stage, Cost cost) {
  held_[rank] -= cost.tasks;
  unfinished_ -= cost.tasks;
  costs_[stage].seconds += cost.seconds;
  costs_[stage].tasks += cost.tasks;
}

}  // namespace rapidiff::cluster
