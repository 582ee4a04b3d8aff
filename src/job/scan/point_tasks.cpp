#include "job/scan/point_tasks.hpp"

#include <bit>
#include <cstdint>
#include <stdexcept>

#include "rapidiff/job/commands.hpp"

namespace rapidiff::job {
namespace {

constexpr char label_separator = '\t';  // no name has one

/// The first number of a failure's record: a NaN that no arithmetic gives.
constexpr std::uint64_t failure_mark = 0x7ff8'6661'696c'6564;

Record failure_record(std::string_view message) {
  Record record{std::bit_cast<double>(failure_mark)};
  record.insert(record.end(), message.begin(), message.end());
  return record;
}

void throw_if_failure(RecordView record) {
  if (record.empty() || std::bit_cast<std::uint64_t>(record.front()) != failure_mark) return;
  std::string message;
  for (const double letter : record.subspan(1)) message += static_cast<char>(letter);
  throw std::runtime_error(message);
}

}  // namespace

std::vector<Records> PointExecutor::run(std::span<const Stage> stages) {
  std::vector<Stage> named(stages.begin(), stages.end());
  for (Stage& stage : named) stage.label += label_separator + name_;
  is_interrupted = true;
  std::vector<Records> records = of_scan_.run(named);
  is_interrupted = false;
  for (std::size_t s = 0; s < named.size(); ++s) {
    // A band is quick to compute again, and its record would be a sixth of the point.
    if (!named[s].checkpoint_only && named[s].kind != "band") kept.emplace_back(named[s], records[s]);
  }
  for (const Records& of_stage : records) {
    for (const RecordView record : of_stage) throw_if_failure(record);
  }
  return records;
}

TaskFactory point_task_factory(std::shared_ptr<ScanJobs> jobs) {
  return [jobs = std::move(jobs)](Stage stage) -> TaskFunction {
    const std::size_t end = stage.label.find(label_separator);
    const std::shared_ptr<const Job> job = jobs->job(jobs->find(stage.label.substr(end + 1)).value());
    stage.label.resize(end);
    const auto always_failing = [](std::string_view message) -> TaskFunction {
      return [record = failure_record(message)](std::size_t /*index*/) { return record; };
    };
    return [job, task = attempt([&] { return task_factory(*job)(stage); }, always_failing)](
               std::size_t index) { return attempt([&] { return task(index); }, failure_record); };
  };
}

}  // namespace rapidiff::job
