#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "archive/posix_file.hpp"
#include "archive/task_table.hpp"
#include "rapidiff/archive/run_files.hpp"

// A checkpoint is a signature and the format version, and then frames: length, content, CRC-32. It only ever
// grows at its end, so a kill in the middle of a write tears the last frame and no other.

namespace rapidiff::archive {

struct SavedCheckpoint {
  RunIdentity identity;           ///< of the last run that wrote to it
  bool replaces_archive = false;  ///< the archive beside it is an older run's, given up by --force
  std::size_t intact_bytes = 0;
};

/// Adds the tasks of all intact frames to `table`. Nothing if there is no file, or its first frame is torn.
/// Throws data::InputError for a file of another kind or a newer format.
[[nodiscard]] std::optional<SavedCheckpoint> read_checkpoint(const std::filesystem::path& path,
                                                             TaskTable& table);

class CheckpointWriter {
 public:
  /// Keeps the first `saved.intact_bytes` of the file, and goes on from there in the name of
  /// `saved.identity`.
  CheckpointWriter(const std::filesystem::path& path, const SavedCheckpoint& saved);

  /// Appends the list of a TaskListWriter, and waits for the disk. After a failure it may be called again.
  void append(std::string_view tasks);

 private:
  void append_frame(std::uint64_t kind, std::string_view content);

  PosixFile file_;
  std::size_t end_;
};

[[nodiscard]] std::uint32_t checksum(std::string_view bytes, std::uint32_t of_earlier_bytes = 0);

}  // namespace rapidiff::archive
