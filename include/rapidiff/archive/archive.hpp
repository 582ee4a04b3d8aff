#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "rapidiff/job/results.hpp"

namespace rapidiff::archive {

/// Goes up when older programs would misread an archive, or it must be told from older ones. Every older
/// version stays readable. Format 2 has checksums.
constexpr std::int64_t format_version = 2;

/// Replaces `path` atomically, and needs no file locks. Equal results give equal bytes.
/// A dataset's attribute "axes" names a dataset beside it for each dimension; these become its dimension
/// scales. Throws std::runtime_error if the file cannot be written; what was at `path` is then unharmed.
void write_archive(const std::filesystem::path& path, const job::Results& results);

/// The same in parts, so that a scan's points are encoded while others are still computed.
class ArchiveWriter {
 public:
  ArchiveWriter();
  ~ArchiveWriter();

  /// A dataset's axes must be in the same part. The root's attributes are taken from `rest` alone.
  void add(const job::Results& part);
  void finish(const std::filesystem::path& path, const job::Results& rest);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

enum class Contents { root_attributes, results, results_and_tasks };

/// Returns what write_archive() was given, and nothing that another program has added. The whole archive is
/// checked, whatever `contents` asks for, in a process of its own, which runs this program's executable.
/// Throws data::InputError if the file is missing, damaged, no archive, or in a newer format.
[[nodiscard]] job::Results read_archive(const std::filesystem::path& path,
                                        Contents contents = Contents::results);

/// For a library in another program: the command that starts a process and loads the library into it, in
/// place of this program's executable. Call it before any archive is read.
void set_reader_command(std::vector<std::string> words);

/// What was checked in an archive, and found whole.
struct Verification {
  bool has_checksums = false;            ///< on everything; false for format 1
  std::vector<std::string> checked;      ///< the paths that match a checksum
  std::vector<std::string> lost_scales;  ///< the datasets that are no longer attached to their axes
};

/// Throws as read_archive() does, but with a line for each item that is hurt.
[[nodiscard]] Verification verify_archive(const std::filesystem::path& path);

/// Whether `path` is a regular file that begins as HDF5 does. It may still be damaged, or not ours.
[[nodiscard]] bool looks_like_archive(const std::filesystem::path& path);

}  // namespace rapidiff::archive
