#pragma once

#include <string>
#include <vector>

namespace rapidiff::cli {

/// The whole life of one rank, given the words after the program's name. Returns the exit status, which is
/// the same on all ranks.
[[nodiscard]] int run_program(const std::vector<std::string>& words);

}  // namespace rapidiff::cli
