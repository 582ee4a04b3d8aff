#pragma once

#include <cstddef>
#include <filesystem>
#include <string_view>

namespace rapidiff::archive {

/// A file that is open for writing. Failures throw std::system_error: "path: cannot write: cause".
class PosixFile {
 public:
  /// `flags` are those of open(2), beside O_WRONLY. A symbolic link is not followed.
  PosixFile(std::filesystem::path path, int flags);
  ~PosixFile();
  PosixFile(const PosixFile&) = delete;
  PosixFile& operator=(const PosixFile&) = delete;

  void write_at(std::size_t offset, std::string_view bytes);
  void truncate(std::size_t size);
  /// Waits for the disk. A network file system may report a full disk only here.
  void sync();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  int descriptor_;
};

/// `path` with a further ending, such as ".lock".
[[nodiscard]] std::filesystem::path beside(std::filesystem::path path, std::string_view ending);

/// Writes to "<path>.partial" and renames that, so that `path` is never half written.
void replace_file(const std::filesystem::path& path, std::string_view bytes);

/// Removes a file if it can.
void discard(const std::filesystem::path& path) noexcept;

}  // namespace rapidiff::archive
