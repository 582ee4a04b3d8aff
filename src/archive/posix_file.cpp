#include "archive/posix_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace rapidiff::archive {

PosixFile::PosixFile(std::filesystem::path path, int flags)
    : path_(std::move(path)),
      descriptor_(open(path_.c_str(), flags | O_WRONLY | O_CLOEXEC | O_NOFOLLOW, 0666)) {
  if (descriptor_ < 0) fail();
}

PosixFile::~PosixFile() { close(descriptor_); }

void PosixFile::fail() const {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(), path_.string() + ": cannot write");
}

void PosixFile::write_at(std::size_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) fail();
    bytes.remove_prefix(written);
    offset += written;
  }
}

void PosixFile::truncate(std::size_t size) {
  if (ftruncate(descriptor_, static_cast<off_t>(size)) != 0) fail();
}

void PosixFile::sync() {
  // Some file systems have no such call.
  if (fdatasync(descriptor_) != 0 && errno != EINVAL && errno != ENOTSUP && errno != ENOSYS) fail();
}

std::filesystem::path beside(std::filesystem::path path, std::string_view ending) { return path += ending; }

void replace_file(const std::filesystem::path& path, std::string_view bytes) {
  const std::filesystem::path partial = beside(path, ".partial");
  try {
    discard(partial);
    PosixFile file(partial, O_CREAT | O_EXCL);
    file.write_at(0, bytes);
    file.sync();
    std::filesystem::rename(partial, path);
  } catch (const std::system_error& error) {
    discard(partial);
    throw std::system_error(error.code(), path.string() + ": cannot write");
  }
}

void discard(const std::filesystem::path& path) noexcept { unlink(path.c_str()); }

}  // namespace rapidiff::archive
