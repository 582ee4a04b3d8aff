#pragma once

#include "cli/program/arguments.hpp"

namespace rapidiff::cli {

/// `rapidiff data`: prints one table of a file in our CSV, or lists all of them.
void print_data(const Arguments& arguments);

}  // namespace rapidiff::cli
