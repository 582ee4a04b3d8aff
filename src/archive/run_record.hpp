#pragma once

// What an archive holds of a run itself, beside its results. inherit() reads it.

#include "archive/saving_journal.hpp"
#include "rapidiff/archive/run_files.hpp"

namespace rapidiff::archive {

/// Adds the tasks of a scan's fit to its results.
void record_tasks(job::FinishedFit& fit);

/// Adds the root attributes of the run's identity and, unless it is a scan, its tasks.
void record_run(const RunIdentity& identity, const SavingJournal& journal, std::int64_t tasks_of_earlier_fits,
                job::Results& results);

}  // namespace rapidiff::archive
