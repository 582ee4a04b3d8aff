#include "rapidiff/archive/run_files.hpp"

#include <fmt/format.h>

#include "archive/earlier_run.hpp"
#include "archive/hdf5.hpp"
#include "archive/output_lock.hpp"
#include "archive/saving_journal.hpp"
#include "rapidiff/archive/archive.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::archive {
namespace {

/// A killed run's processes need a moment to end, above all when only their launcher was killed.
constexpr std::chrono::milliseconds patience_on_resume{3000};

/// Follows a symbolic link, so that all names of one archive share a lock, and the link stays one.
std::filesystem::path real_output(const std::filesystem::path& archive) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(archive, error);
  if (!archive.has_filename() || (exists(status) && !is_regular_file(status))) {
    throw data::InputError(fmt::format("'{}' is not a regular file; name the archive, as in -o {}",
                                       archive.string(),
                                       is_directory(status) ? (archive / "fit.h5").string() : "fit.h5"));
  }
  return exists(status) && is_symlink(archive) ? canonical(archive) : archive;
}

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
  job::Dataset& tasks = fit.results.datasets[tasks_path + fit.group];
  if (fit.earlier_group.empty()) {
    std::string bytes;
    std::int64_t count = 0;
    for (const auto& [stage, records] : fit.tasks) {
      std::string key;
      cluster::WireWriter(key).stage_key(stage);
      TaskListWriter list(bytes);
      for (std::size_t i = 0; i < records.size(); ++i) list.add(key, i, records[i]);
      count += std::ssize(records);
    }
    tasks = tasks_dataset(bytes);
    tasks.attributes["count"] = count;
  } else {
    tasks = job::dataset(earlier_scan(), tasks_path + fit.earlier_group);
    parts_->tasks_of_earlier_fits += std::get<std::int64_t>(tasks.attributes.at("count"));
  }
  parts_->writer.add(fit.results);
}

void RunFiles::publish(job::Results& results) {
  record_identity(parts_->identity, results);
  results.groups["/"]["reused_tasks"] =
      parts_->tasks_of_earlier_fits + static_cast<std::int64_t>(parts_->journal.reused());
  if (parts_->identity.mode != "scan")
    results.datasets[tasks_path] = tasks_dataset(parts_->journal.archived_tasks());
  parts_->lock.verify();
  try {
    parts_->writer.finish(parts_->archive, results);
  } catch (const std::system_error& error) {
    std::string remedy = "all tasks are saved, so mend that and repeat the command with --resume";
    try {
      save();
    } catch (const std::system_error&) {
      remedy = "mend that and repeat the command with --resume";
    }
    throw std::runtime_error(fmt::format("{}; {}", error.what(), remedy));
  }
  parts_->journal.stop_saving();
  parts_->keep_checkpoint = false;
}

}  // namespace rapidiff::archive
