#pragma once

#include "job/parameters/estimate.hpp"
#include "rapidiff/job/results.hpp"

namespace rapidiff::job {

/// Writes /systems/<name> for each entry with classes: their names, and the laws that its formulas give
/// between them.
void write_systems(const Config& config, const Estimate& estimate, Results& results);

}  // namespace rapidiff::job
