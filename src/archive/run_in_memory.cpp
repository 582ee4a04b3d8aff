#include "rapidiff/archive/run_in_memory.hpp"

#include <fmt/format.h>

#include "archive/earlier_run.hpp"
#include "archive/hdf5.hpp"
#include "archive/output_lock.hpp"
#include "archive/run_record.hpp"
#include "rapidiff/archive/archive.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/scan_points.hpp"

namespace rapidiff::archive {
namespace {

/// Takes the fit at `group` and its tasks out of a scan.
job::Results take_fit(job::Results& scan, const std::string& group) {
  job::Results fit;
  const std::string prefix = group + "/";
  const auto take = [&](auto& from, auto& to) {
    for (auto item = from.lower_bound(prefix); item != from.end() && item->first.starts_with(prefix);)
      to.insert(from.extract(item++));
  };
  take(scan.datasets, fit.datasets);
  take(scan.groups, fit.groups);
  fit.groups.insert(scan.groups.extract(group));
  fit.datasets.insert(scan.datasets.extract(tasks_path + group));
  return fit;
}

}  // namespace

struct RunInMemory::Parts {
  SavingJournal journal;
  job::Results fits, no_earlier_scan;
};

RunInMemory::RunInMemory() : parts_(std::make_unique<Parts>()) {}

RunInMemory::~RunInMemory() = default;

cluster::Journal& RunInMemory::journal() { return parts_->journal; }

const job::Results& RunInMemory::earlier_scan() const { return parts_->no_earlier_scan; }

void RunInMemory::add(job::FinishedFit fit) {
  record_tasks(fit);
  parts_->fits.datasets.merge(fit.results.datasets);
  parts_->fits.groups.merge(fit.results.groups);
}

void RunInMemory::complete(const RunIdentity& identity, job::Results& results) {
  record_run(identity, parts_->journal, 0, results);
  results.groups["/"]["format_version"] = format_version;
  results.datasets.merge(parts_->fits.datasets);
  results.groups.merge(parts_->fits.groups);
}

void save_run(const std::filesystem::path& archive, job::Results results, bool replace) {
  const std::filesystem::path output = real_output(archive);
  const OutputLock lock(output, std::chrono::milliseconds(0));
  for (const std::filesystem::path& path : {output, checkpoint_path(output)}) {
    if (replace || !exists(path)) continue;
    throw data::InputError(path.string() +
                           ": the file exists; give force=True to replace it, or choose another name");
  }
  ArchiveWriter writer;
  for (const char* kind : {"/scan", "/scan/converged"}) {
    for (std::size_t n = 0; results.groups.contains(fmt::format("{}/{}", kind, n)); ++n)
      writer.add(take_fit(results, fmt::format("{}/{}", kind, n)));
  }
  // One point of a scan becomes a fit of its own.
  job::Attribute& mode = results.groups["/"]["mode"];
  if (mode == job::Attribute("scan") && !job::is_scan(results)) mode = "fit";
  lock.verify();
  writer.finish(output, results);
  discard(checkpoint_path(output));
}

}  // namespace rapidiff::archive
