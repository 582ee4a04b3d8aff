#pragma once

#include "cli/program/arguments.hpp"

namespace rapidiff::cli {

/// Runs a command that has no tasks, and so needs no other rank. Returns the exit status.
[[nodiscard]] int run_command(const Arguments& arguments);

}  // namespace rapidiff::cli
