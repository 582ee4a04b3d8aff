#include "cluster/scheduler.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace rapidiff::cluster {
namespace {

// The work that a thread holds, in seconds. Both limits grow with the ranks, which bounds the master's load.
constexpr double usual_holding = 0.1;
constexpr double usual_holding_per_rank = 4e-4;
constexpr double least_holding_per_rank = 8e-5;
constexpr double most_tasks_per_thread = 20000;
constexpr double most_unmeasured_tasks_per_thread = 8;

// A rank prepares each stage that it joins. So it joins others only for this many holdings of work.
constexpr double holdings_worth_joining = 4;

// From here on serving is a job for a whole core, and that core is under 1 % of the run.
constexpr std::size_t ranks_that_busy_a_core = 128;

}  // namespace

double Scheduler::OpenStage::task_seconds() const {
  const Cost& known = cost.tasks > 0 ? cost : *cost_of_kind;
  if (known.tasks == 0) return std::numeric_limits<double>::infinity();
  return std::max(known.seconds / known.tasks, 1e-9);
}

double Scheduler::OpenStage::weight(double holding) const {
  const double most = cost.tasks > 0 ? most_tasks_per_thread : most_unmeasured_tasks_per_thread;
  return 1 / std::clamp(std::floor(holding / task_seconds()), 1.0, most);
}

Scheduler::Scheduler(std::vector<int> threads)
    : usual_holding_(std::max(usual_holding, usual_holding_per_rank * threads.size())) {
  if (threads.size() >= ranks_that_busy_a_core) --threads.front();
  for (const int count : threads) {
    if (count > 0) hungry_.emplace(0, ranks_.size());
    ranks_.emplace_back().threads = count;
    all_threads_ += count;
  }
}

void Scheduler::add(const std::vector<Batch>& tasks, const std::string& kind, std::size_t priority) {
  for (const Batch& batch : tasks) {
    OpenStage& stage = stages_[batch.stage];
    stage.cost_of_kind = &costs_of_kinds_[kind];
    stage.pending.push_back(batch);
    for (std::size_t* count : {&stage.unassigned, &stage.unfinished, &unassigned_, &unfinished_})
      *count += batch.count;
    queue_.emplace(priority, batch.stage);
  }
}

Scheduler::Place Scheduler::choose_stage(const Rank& rank) const {
  Place neediest = *queue_.begin();
  double most_work = 0;
  for (const Place& place : queue_) {
    const OpenStage& stage = stages_.at(place.second);
    if (rank.last_stage == place.second || stage.crew == 0) return place;
    const double work = stage.unassigned * stage.task_seconds() / stage.crew;
    if (work >= holdings_worth_joining * usual_holding_) return place;
    if (work > most_work) neediest = place;
    most_work = std::max(most_work, work);
  }
  return neediest;
}

std::size_t Scheduler::room_for(const Rank& rank, const OpenStage& stage, bool is_first_batch) const {
  // Too few tasks for all threads are spread over the ranks, whose spare threads then help inside each task.
  if (unfinished_ < all_threads_) {
    const auto share = static_cast<std::size_t>(std::ceil(unfinished_ * rank.threads / all_threads_));
    return share - std::min(share, rank.all_held);
  }
  // Batches shrink towards the end, so that all ranks finish together (guided self-scheduling).
  const double guided = unassigned_ * stage.task_seconds() / (2 * all_threads_);
  const double holding = std::clamp(guided, least_holding_per_rank * ranks_.size(), usual_holding_);
  double free = rank.threads;
  for (const auto& [number, count] : rank.held) free -= count * stages_.at(number).weight(holding);
  const double weight = stage.weight(holding);
  const double room = std::floor(free / weight + 1e-6);
  // A small batch comes back as a small report. Answering each with another would swamp a busy master.
  const double least = is_first_batch ? std::floor((rank.threads / weight - rank.threads) / 3) : 0;
  return room > least ? static_cast<std::size_t>(room) : 0;
}

Batch Scheduler::hand_out(Rank& rank, Place place, std::size_t count) {
  OpenStage& stage = stages_.at(place.second);
  if (const auto left = rank.last_stage ? stages_.find(*rank.last_stage) : stages_.end();
      left != stages_.end())
    left->second.crew -= rank.threads;
  stage.crew += rank.threads;
  rank.last_stage = place.second;

  Batch& next = stage.pending.front();
  const Batch batch{next.stage, next.first, std::min(next.count, count)};
  next.first += batch.count;
  for (std::size_t* rest : {&next.count, &stage.unassigned, &unassigned_}) *rest -= batch.count;
  rank.held[batch.stage] += batch.count;
  rank.all_held += batch.count;
  if (next.count == 0) stage.pending.pop_front();
  if (stage.pending.empty()) queue_.erase(place);
  return batch;
}

std::vector<Batch> Scheduler::top_up(int rank) {
  Rank& taker = ranks_[rank];
  std::vector<Batch> batches;
  if (taker.threads == 0) return batches;
  hungry_.erase({taker.all_held, rank});
  while (!queue_.empty()) {
    const Place place = choose_stage(taker);
    const std::size_t room = room_for(taker, stages_.at(place.second), batches.empty());
    if (room == 0) break;
    batches.push_back(hand_out(taker, place, room));
  }
  if (queue_.empty() || unfinished_ < all_threads_) hungry_.emplace(taker.all_held, rank);
  return batches;
}

void Scheduler::finished(int rank, std::size_t stage, Cost cost) {
  Rank& giver = ranks_[rank];
  if (hungry_.erase({giver.all_held, rank}) > 0) hungry_.emplace(giver.all_held - cost.tasks, rank);
  giver.all_held -= cost.tasks;
  if ((giver.held.at(stage) -= cost.tasks) == 0) giver.held.erase(stage);
  unfinished_ -= cost.tasks;
  OpenStage& open = stages_.at(stage);
  for (Cost* sum : {&open.cost, open.cost_of_kind}) {
    sum->seconds += cost.seconds;
    sum->tasks += cost.tasks;
  }
  if ((open.unfinished -= cost.tasks) == 0) stages_.erase(stage);
}

std::vector<int> Scheduler::hungry_ranks() const {
  std::vector<int> ranks;
  for (auto entry = hungry_.begin(); entry != hungry_.end() && ranks.size() < unassigned_; ++entry)
    ranks.push_back(entry->second);
  return ranks;
}

}  // namespace rapidiff::cluster
