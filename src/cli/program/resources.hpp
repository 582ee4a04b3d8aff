#pragma once

#include <filesystem>

namespace rapidiff::cli {

/// The shipped folder "configs", "jobs" or "python": that of the program's install prefix, else of its
/// source.
[[nodiscard]] std::filesystem::path resource_folder(const char* name);

/// Copies the configs and job scripts into `folder`. Without `force`, a file that the user has changed is a
/// data::InputError, and nothing is copied.
void copy_ready_files(const std::filesystem::path& folder, bool force);

}  // namespace rapidiff::cli
