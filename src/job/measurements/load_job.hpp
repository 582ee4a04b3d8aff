#pragma once

#include "job/config/given.hpp"
#include "job/measurements/file_store.hpp"
#include "rapidiff/job/job.hpp"

namespace rapidiff::job {

/// A job without its `inputs`. Throws data::InputError with all the faults, those already in `faults` too.
[[nodiscard]] Job load_job(GivenConfig given, FileStore& files, Faults& faults, const Warn& warn);

}  // namespace rapidiff::job
