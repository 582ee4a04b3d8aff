#include "archive/earlier_run.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "archive/encoding.hpp"
#include "archive/hdf5.hpp"
#include "rapidiff/archive/archive.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/commands.hpp"
#include "rapidiff/job/results_access.hpp"
#include "rapidiff/job/scan.hpp"

namespace rapidiff::archive {
namespace {

void check_resumable(const std::string& file, const RunIdentity& before, const RunIdentity& now,
                     const job::Warn& warn) {
  const std::vector<std::string> changes =
      before.mode == now.mode
          ? (now.mode == "scan" ? job::scan_differences : job::differences)(before.inputs, now.inputs)
          : std::vector{fmt::format("the command was '{}', is now '{}'", before.mode, now.mode)};
  if (!changes.empty()) {
    throw data::InputError(fmt::format(
        "{}: cannot resume, since {}; undo the change, choose another output, or start afresh with --force",
        file, fmt::join(changes, "; ")));
  }
  if (before.git_commit != now.git_commit) {
    warn(
        fmt::format("{} was written by commit {} of rapidiff and this is {}; its tasks are taken as they "
                    "are, so give --force if that commit read the data or solved the model otherwise",
                    file, before.git_commit, now.git_commit));
  }
  if (before.instruction_set != now.instruction_set) {
    warn(
        fmt::format("{0} was computed with {1} instructions and this run uses {2}, so last digits may differ "
                    "from an unbroken run's; RAPIDIFF_SIMD={1} keeps them",
                    file, before.instruction_set, now.instruction_set));
  }
}

void take_archived_tasks(const std::string& file, const RunIdentity& now, const job::Warn& warn,
                         Inheritance& inheritance) {
  job::Results results = read_archive(file, Contents::results_and_tasks);
  const auto root_text = [&](const char* name) {
    const auto* text = std::get_if<std::string>(job::find_attribute(results, "/", name));
    return text != nullptr ? *text : "unknown";
  };
  check_resumable(
      file,
      {root_text("mode"), job::stored_inputs(results, file), root_text("git_commit"), root_text("simd")}, now,
      warn);

  if (root_text("git_commit") != now.git_commit) {
    const std::vector<std::string> changes =
        now.mode == "scan" ? job::Scan(now.inputs).data_read_otherwise(results)
                           : job::data_read_otherwise(job::load_job(now.inputs), results);
    if (!changes.empty()) {
      throw data::InputError(
          fmt::format("{}: cannot resume, since {}; choose another output, or start afresh with --force",
                      file, fmt::join(changes, "; ")));
    }
  }

  if (!job::has(results, tasks_path)) return warn(file + " holds no tasks, so all are computed again");
  for (const auto& [path, dataset] : results.datasets) {
    if (holds_tasks(path))
      decode_tasks(as_text(std::get<std::vector<std::uint8_t>>(dataset.values)), inheritance.tasks);
  }
  if (now.mode == "scan" && root_text("git_commit") == now.git_commit) inheritance.scan = std::move(results);
}

}  // namespace

std::filesystem::path checkpoint_path(const std::filesystem::path& archive) {
  return beside(archive, ".checkpoint");
}

Inheritance inherit(const std::filesystem::path& archive, const RunIdentity& identity, IfPresent if_present,
                    const job::Warn& warn) {
  const bool has_archive = std::filesystem::exists(archive);
  Inheritance inheritance{{}, {identity, has_archive && if_present == IfPresent::replace}};
  if (if_present == IfPresent::replace) return inheritance;
  if (if_present == IfPresent::refuse && has_archive) {
    throw data::InputError(archive.string() +
                           ": the file exists; give --force to replace it, --resume to add to it, "
                           "or choose another output");
  }

  const std::string checkpoint = checkpoint_path(archive);
  const std::optional<SavedCheckpoint> saved = read_checkpoint(checkpoint, inheritance.tasks);
  inheritance.checkpoint_has_tasks = inheritance.tasks.size() > 0;
  if (if_present == IfPresent::refuse) {
    if (!inheritance.checkpoint_has_tasks) return inheritance;
    throw data::InputError(
        fmt::format("{}: an unfinished run left {} tasks here; give --resume to go on with it, or --force to "
                    "start afresh",
                    checkpoint, inheritance.tasks.size()));
  }

  if (saved) {
    if (saved->lost_bytes > 0) {
      warn(fmt::format("{}: {} bytes are damaged or cut off; the tasks that they held are computed again",
                       checkpoint, saved->lost_bytes));
    }
    check_resumable(checkpoint, saved->identity, identity, warn);
    inheritance.checkpoint = {identity, saved->replaces_archive, saved->intact_bytes};
  }
  if (has_archive && !inheritance.checkpoint.replaces_archive) {
    take_archived_tasks(archive, identity, warn, inheritance);
  }
  return inheritance;
}

}  // namespace rapidiff::archive
