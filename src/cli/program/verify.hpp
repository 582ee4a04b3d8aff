#pragma once

#include <string>

namespace rapidiff::cli {

/// Says what was checked in the archive. Throws data::InputError if it is damaged.
void verify(const std::string& path);

}  // namespace rapidiff::cli
