#pragma once

// Baryon stopping: y_b - <y> of the forward fragmentation source of net protons, and y_b + <y> of the
// backward.

#include "job/parameters/estimate.hpp"
#include "rapidiff/job/job.hpp"
#include "rapidiff/job/tasks.hpp"

namespace rapidiff::job {

[[nodiscard]] TaskFunction rapidity_loss_tasks(const Job& job, const Stage& stage);

/// Writes it with its error for each collision that has net protons, after their distributions.
void write_rapidity_losses(const Job& job, const ParameterMap& map, const Estimate& estimate,
                           Executor& executor, Results& results);

}  // namespace rapidiff::job
