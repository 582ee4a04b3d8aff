#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>

#include "archive/periodic.hpp"
#include "archive/process_identity.hpp"

namespace rapidiff::archive {

/// Follows a symbolic link, so that all names of one archive share a lock, and the link stays one.
/// Throws data::InputError if the name is not that of a regular file.
[[nodiscard]] std::filesystem::path real_output(const std::filesystem::path& archive);

/// Keeps two runs from writing one archive. It is a plain file, "<archive>.lock", that names its owner, so it
/// needs no locks of the file system. The owner renews its time stamp, by which other hosts see that it
/// lives.
class OutputLock {
 public:
  /// Takes over from a dead owner, and waits up to `patience` for a live one to end.
  /// Throws data::InputError if the archive is in use or its folder cannot be written.
  OutputLock(const std::filesystem::path& archive, std::chrono::milliseconds patience);
  ~OutputLock();
  OutputLock(const OutputLock&) = delete;
  OutputLock& operator=(const OutputLock&) = delete;

  /// False once another run has taken this one for dead, as after a long suspension.
  [[nodiscard]] bool is_ours() const;
  /// Throws std::runtime_error unless is_ours().
  void verify() const;

 private:
  [[nodiscard]] bool try_to_create() const;
  /// Why the owner named by `content` must be respected; nothing if it is dead.
  [[nodiscard]] std::optional<std::string> objection(const std::string& content) const;
  void evict(const std::string& content) const;
  [[nodiscard]] double seconds_since_renewal() const;
  [[nodiscard]] std::filesystem::path scratch_path() const;

  std::filesystem::path archive_;
  std::filesystem::path path_;
  ProcessIdentity own_ = ProcessIdentity::own();
  std::optional<Periodic> renewal_;
};

}  // namespace rapidiff::archive
