#pragma once

// Experiments differ in the side to which they send the projectile, and their tables seldom say which.

#include "job/parameters/estimate.hpp"
#include "rapidiff/job/job.hpp"
#include "rapidiff/job/tasks.hpp"

namespace rapidiff::job {

[[nodiscard]] TaskFunction mirror_tasks(const Job& job, const Stage& stage);

/// Names the data sets that the model describes far better with their axis reversed. With `refit`, the free
/// parameters are fitted again to the reversed data.
void warn_about_orientation(const Job& job, const Estimate& estimate, bool refit, Executor& executor,
                            const Warn& warn);

}  // namespace rapidiff::job
