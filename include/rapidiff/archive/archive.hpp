#pragma once

#include <cstdint>
#include <filesystem>

#include "rapidiff/job/results.hpp"

namespace rapidiff::archive {

/// Goes up when older programs would misread an archive. Every older version stays readable.
constexpr std::int64_t format_version = 1;

/// Replaces `path` atomically, and needs no file locks. Equal results give equal bytes.
/// Throws std::runtime_error if the file cannot be written; what was at `path` is then unharmed.
void write_archive(const std::filesystem::path& path, const job::Results& results);

enum class Contents { root_attributes, results, results_and_tasks };

/// Throws data::InputError if the file is missing, damaged, no archive, or in a newer format.
[[nodiscard]] job::Results read_archive(const std::filesystem::path& path,
                                        Contents contents = Contents::results);

/// Whether `path` is a regular file that begins as HDF5 does. It may still be damaged, or not ours.
[[nodiscard]] bool looks_like_archive(const std::filesystem::path& path);

}  // namespace rapidiff::archive
