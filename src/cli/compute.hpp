#pragma once

#include <optional>
#include <string>

#include "cli/arguments.hpp"
#include "rapidiff/cluster/layout.hpp"
#include "rapidiff/job/job.hpp"
#include "rapidiff/job/tasks.hpp"

namespace rapidiff::cli {

/// The name of the vector instructions in use. Throws data::InputError for a bad RAPIDIFF_SIMD.
[[nodiscard]] std::string instruction_set();

/// The job of a config file or an archive, with the overrides applied.
[[nodiscard]] job::Job read_job(const Arguments& arguments,
                                const std::optional<job::Results>& earlier_fit = {});

/// A factory that owns its job.
[[nodiscard]] job::TaskFactory owning_factory(std::shared_ptr<const job::Job> job);

/// Runs `fit`, `solve` or `converge` as the master, and returns the exit status.
[[nodiscard]] int compute(const Arguments& arguments, cluster::World& world, const cluster::Layout& layout);

/// Prints what `show` prints of the results, apart from their warnings.
void print_summary(const job::Results& results);

}  // namespace rapidiff::cli
