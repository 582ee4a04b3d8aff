#pragma once

#include <string>
#include <vector>

namespace rapidiff::cli {

/// The whole life of one rank, given the words after the program's name. Returns the exit status. A command
/// that computes nothing runs on the launcher's first rank alone, and without MPI.
[[nodiscard]] int run_program(const std::vector<std::string>& words);

}  // namespace rapidiff::cli
