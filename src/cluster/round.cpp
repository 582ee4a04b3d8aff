#include "cluster/round.hpp"

namespace rapidiff::cluster {

Round::Round(std::span<const job::Stage> stages, std::size_t first_stage, const std::vector<int>& threads,
             Journal& journal)
    : stages_(stages),
      first_stage_(first_stage),
      journal_(journal),
      missing_(stages.size()),
      task_seconds_(stages.size()),
      last_stage_of_rank_(threads.size()),
      scheduler_(threads, recall()) {}

std::vector<Batch> Round::recall() {
  std::vector<Batch> pending;
  for (std::size_t s = 0; s < stages_.size(); ++s) {
    handles_.push_back(journal_.open(stages_[s]));
    total_ += stages_[s].count;
    bool extends_batch = false;
    for (std::size_t i = 0; i < stages_[s].count; ++i) {
      if (journal_.find(handles_[s], i)) {
        extends_batch = false;
        continue;
      }
      if (!extends_batch) pending.push_back({first_stage_ + s, i, 0});
      ++pending.back().count;
      ++missing_[s];
      extends_batch = true;
    }
  }
  return pending;
}

Assignment Round::assign(int rank) {
  Assignment assignment;
  for (const Batch& batch : scheduler_.top_up(rank)) {
    Assignment::Part& part = assignment.parts.emplace_back(Assignment::Part{batch, std::nullopt});
    if (last_stage_of_rank_[rank] != batch.stage) part.definition = stages_[batch.stage - first_stage_];
    last_stage_of_rank_[rank] = batch.stage;
  }
  assignment.more_to_come = scheduler_.unassigned() > 0;
  return assignment;
}

void Round::collect(int rank, std::vector<FinishedTasks> finished) {
  for (FinishedTasks& part : finished) {
    const std::size_t s = part.stage - first_stage_;
    scheduler_.finished(rank, part.stage, {part.seconds, part.tasks.size()});
    task_seconds_[s] += part.seconds;
    missing_[s] -= part.tasks.size();
    journal_.add(handles_[s], std::move(part.tasks));
  }
}

std::vector<job::Records> Round::records() const {
  std::vector<job::Records> records(stages_.size());
  for (std::size_t s = 0; s < stages_.size(); ++s) {
    records[s].reserve(stages_[s].count);
    for (std::size_t i = 0; i < stages_[s].count; ++i)
      records[s].push_back(journal_.find(handles_[s], i).value());
  }
  return records;
}

std::string Round::activity() const {
  for (std::size_t s = 0; s < stages_.size(); ++s) {
    if (missing_[s] > 0) return stages_[s].kind + (stages_[s].label.empty() ? "" : " ") + stages_[s].label;
  }
  return "";
}

}  // namespace rapidiff::cluster
