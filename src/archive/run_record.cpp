#include "archive/run_record.hpp"

#include "archive/checksums.hpp"
#include "archive/hdf5.hpp"

namespace rapidiff::archive {
namespace {

/// `tasks` is the list of a TaskListWriter.
job::Dataset tasks_dataset(const std::string& tasks) {
  return {std::vector<std::uint8_t>(tasks.begin(), tasks.end()),
          {tasks.size()},
          {{"units", "bytes"},
           {"description", "the finished tasks, in the form that --resume reads"},
           {"crc32", std::int64_t{checksum(tasks)}}}};
}

}  // namespace

void record_tasks(job::FinishedFit& fit) {
  std::string bytes;
  std::int64_t count = 0;
  for (const auto& [stage, records] : fit.tasks) {
    std::string key;
    cluster::WireWriter(key).stage_key(stage);
    TaskListWriter list(bytes);
    for (std::size_t i = 0; i < records.size(); ++i) list.add(key, i, records[i]);
    count += std::ssize(records);
  }
  job::Dataset& tasks = fit.results.datasets[tasks_path + fit.group] = tasks_dataset(bytes);
  tasks.attributes["count"] = count;
}

void record_run(const RunIdentity& identity, const SavingJournal& journal, std::int64_t tasks_of_earlier_fits,
                job::Results& results) {
  job::Attributes& root = results.groups["/"];
  root["mode"] = identity.mode;
  root["git_commit"] = identity.git_commit;
  root["simd"] = identity.instruction_set;
  root["reused_tasks"] = tasks_of_earlier_fits + static_cast<std::int64_t>(journal.reused());
  if (identity.mode != "scan") results.datasets[tasks_path] = tasks_dataset(journal.archived_tasks());
}

}  // namespace rapidiff::archive
