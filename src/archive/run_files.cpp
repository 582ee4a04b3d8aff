#include "rapidiff/archive/run_files.hpp"

#include <fmt/format.h>

#include "archive/earlier_run.hpp"
#include "archive/hdf5.hpp"
#include "archive/output_lock.hpp"
#include "archive/run_record.hpp"
#include "rapidiff/archive/archive.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::archive {
namespace {

/// A killed run's processes need a moment to end, above all when only their launcher was killed.
constexpr std::chrono::milliseconds patience_on_resume{3000};

}  // namespace

struct RunFiles::Parts {
  Parts(std::filesystem::path output, RunIdentity run, IfPresent if_present, const job::Warn& warn)
      : archive(std::move(output)),
        identity(std::move(run)),
        lock(archive, if_present == IfPresent::resume ? patience_on_resume : std::chrono::milliseconds(0)),
        inheritance(inherit(archive, identity, if_present, warn)),
        keep_checkpoint(inheritance.checkpoint_has_tasks),
        checkpoint(checkpoint_path(archive), inheritance.checkpoint),
        journal(std::move(inheritance.tasks), [this](std::string_view tasks) { store(tasks); }) {}

  void store(std::string_view tasks) {
    lock.verify();
    checkpoint.append(tasks);
    keep_checkpoint = true;
  }

  std::filesystem::path archive;
  RunIdentity identity;
  OutputLock lock;
  Inheritance inheritance;
  bool keep_checkpoint;
  CheckpointWriter checkpoint;
  SavingJournal journal;
  ArchiveWriter writer;
  std::int64_t tasks_of_earlier_fits = 0;
};

RunFiles::RunFiles(const std::filesystem::path& archive, const RunIdentity& identity, IfPresent if_present,
                   const job::Warn& warn)
    : parts_(std::make_unique<Parts>(real_output(archive), identity, if_present, warn)) {}

RunFiles::~RunFiles() {
  parts_->journal.stop_saving();
  if (!parts_->keep_checkpoint && parts_->lock.is_ours()) discard(checkpoint_path(parts_->archive));
}

cluster::Journal& RunFiles::journal() { return parts_->journal; }

std::size_t RunFiles::save() {
  parts_->journal.stop_saving();
  parts_->journal.save();
  parts_->keep_checkpoint = true;
  return parts_->journal.size();
}

const job::Results& RunFiles::earlier_scan() const { return parts_->inheritance.scan; }

void RunFiles::add(job::FinishedFit fit) {
  if (fit.earlier_group.empty()) {
    record_tasks(fit);
  } else {
    const job::Dataset& tasks = job::dataset(earlier_scan(), tasks_path + fit.earlier_group);
    fit.results.datasets[tasks_path + fit.group] = tasks;
    parts_->tasks_of_earlier_fits += std::get<std::int64_t>(tasks.attributes.at("count"));
  }
  parts_->writer.add(fit.results);
}

void RunFiles::publish(job::Results& results) {
  record_run(parts_->identity, parts_->journal, parts_->tasks_of_earlier_fits, results);
  parts_->lock.verify();
  try {
    parts_->writer.finish(parts_->archive, results);
  } catch (const std::system_error& error) {
    std::string remedy = "all tasks are saved, so correct that and repeat the command with --resume";
    try {
      save();
    } catch (const std::system_error&) {
      remedy = "correct that and repeat the command with --resume";
    }
    throw std::runtime_error(fmt::format("{}; {}", error.what(), remedy));
  }
  parts_->journal.stop_saving();
  parts_->keep_checkpoint = false;
}

}  // namespace rapidiff::archive
