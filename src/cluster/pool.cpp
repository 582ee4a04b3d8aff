#include "cluster/pool.hpp"

#include <utility>

namespace rapidiff::cluster {

Pool::Pool(const std::vector<int>& threads, Journal& journal)
    : journal_(journal), scheduler_(threads), last_stage_of_rank_(threads.size()) {}

std::vector<Batch> Pool::missing_from_journal(std::size_t number) const {
  const OpenStage& stage = stages_.at(number);
  std::vector<Batch> missing;
  for (std::size_t i = 0; i < stage.definition->count; ++i) {
    if (journal_.find(stage.handle, i)) continue;
    if (missing.empty() || missing.back().first + missing.back().count != i)
      missing.push_back({number, i, 0});
    ++missing.back().count;
  }
  return missing;
}

void Pool::add(const Request& request) {
  OpenRequest& open = requests_[request.command];
  for (const job::Stage& stage : request.stages) {
    const std::size_t number = stages_so_far_++;
    stages_.emplace(number, OpenStage{&stage, request.command, journal_.open(stage)});
    open.stages.push_back(number);
    task_seconds_.try_emplace(stage.kind);
    const std::vector<Batch> tasks = missing_from_journal(number);
    for (const Batch& batch : tasks) open.missing += batch.count;
    scheduler_.add(tasks, stage.kind, request.command);
  }
  if (open.missing == 0) complete_.push_back(request.command);
}

Assignment Pool::assign(int rank) {
  Assignment assignment;
  for (const Batch& batch : scheduler_.top_up(rank)) {
    Assignment::Part& part = assignment.parts.emplace_back(Assignment::Part{batch, std::nullopt});
    if (last_stage_of_rank_[rank] != batch.stage) part.definition = *stages_.at(batch.stage).definition;
    last_stage_of_rank_[rank] = batch.stage;
  }
  return assignment;
}

void Pool::collect(int rank, std::vector<FinishedTasks> finished) {
  for (FinishedTasks& part : finished) {
    const OpenStage& stage = stages_.at(part.stage);
    const std::size_t count = part.tasks.size();
    scheduler_.finished(rank, part.stage, {part.seconds, count});
    task_seconds_[stage.definition->kind] += part.seconds;
    journal_.add(stage.handle, std::move(part.tasks));
    if ((requests_.at(stage.command).missing -= count) == 0) complete_.push_back(stage.command);
  }
}

std::vector<Answer> Pool::take_answers() {
  std::vector<Answer> answers;
  for (const std::size_t command : std::exchange(complete_, {})) {
    Answer& answer = answers.emplace_back(Answer{command, {}});
    for (const std::size_t number : requests_.at(command).stages) {
      const OpenStage& stage = stages_.at(number);
      job::Records& records = answer.records.emplace_back(stage.definition->count);
      for (std::size_t i = 0; i < records.size(); ++i) records[i] = journal_.find(stage.handle, i).value();
      stages_.erase(number);
    }
    requests_.erase(command);
  }
  return answers;
}

std::string Pool::activity() const {
  if (scheduler_.unfinished() == 0) return "";
  const job::Stage& stage = *stages_.at(scheduler_.oldest_stage()).definition;
  return stage.kind + (stage.label.empty() ? "" : " ") + stage.label;
}

}  // namespace rapidiff::cluster
