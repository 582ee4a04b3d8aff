#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "archive/posix_file.hpp"
#include "archive/task_table.hpp"
#include "rapidiff/archive/run_files.hpp"

// A checkpoint is a signature and the format version, and then frames: length, content, CRC-32. It only ever
// grows at its end, so a kill in the middle of a write tears the last frame and no other. Damage elsewhere
// costs only the frames that it hits.

namespace rapidiff::archive {

struct SavedCheckpoint {
  RunIdentity identity;           ///< of the last run that wrote to it
  bool replaces_archive = false;  ///< the archive beside it is an older run's, given up by --force
  std::size_t intact_bytes = 0;   ///< up to the end of the last intact frame
  std::size_t lost_bytes = 0;     ///< those in no intact frame
};

/// Adds the tasks of all intact frames to `table`. Nothing if there is no file, or no frame is intact.
/// Throws data::InputError for a file of another kind or a newer format, or if only the tasks have survived.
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

}  // namespace rapidiff::archive
