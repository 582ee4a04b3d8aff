#pragma once

#include <optional>
#include <string>

#include "cli/program/arguments.hpp"
#include "rapidiff/cluster/layout.hpp"
#include "rapidiff/job/job.hpp"
#include "rapidiff/job/tasks.hpp"

namespace rapidiff::cli {

/// The job of a config file or an archive, with the overrides applied.
[[nodiscard]] job::Job read_job(const Arguments& arguments,
                                const std::optional<job::Results>& earlier_fit = {});

/// Checks every point of a scan, and describes it.
[[nodiscard]] std::string check_scan(const Arguments& arguments);

/// For a rank other than the master, from the inputs that it is sent.
[[nodiscard]] job::TaskFactory worker_factory(const Arguments& arguments, const std::string& inputs);

/// Runs `fit`, `scan`, `solve` or `converge` as the master, and returns the exit status.
[[nodiscard]] int compute(const Arguments& arguments, cluster::World& world, const cluster::Layout& layout);

}  // namespace rapidiff::cli
