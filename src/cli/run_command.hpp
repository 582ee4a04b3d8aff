#pragma once

#include "cli/arguments.hpp"
#include "rapidiff/cluster/layout.hpp"

namespace rapidiff::cli {

/// Does what the arguments ask for, on rank 0, and returns the exit status.
[[nodiscard]] int run_command(const Arguments& arguments, cluster::World& world,
                              const cluster::Layout& layout);

}  // namespace rapidiff::cli
