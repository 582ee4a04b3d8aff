#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

// The HDF5 library trusts the parts of a file that have no checksum: the global heap, where texts and the
// links to dimension scales are, and all of the structure in its oldest format. Given a heap object of size 0
// it loops for ever, and given a wrong length it overruns its buffers. So a process of its own reads the
// file.
//
// That process is this program, or an interpreter that loads the Python module, started anew. A fork would be
// unsafe beside threads, and beside memory that MPI has registered with the network. It is limited in
// processor time, which neither a slow file system nor a loaded machine uses up.

namespace rapidiff::archive {

enum class ReaderEnd { finished, crashed, looped };

/// Starts a reader for `file`, and passes on each of its messages until it ends.
/// Throws std::runtime_error if it fails for a reason that is not in the file.
[[nodiscard]] ReaderEnd run_reader(const std::filesystem::path& file,
                                   const std::function<void(std::string_view)>& receive);

/// The reader's side.
class ReaderProcess {
 public:
  /// If run_reader() started this process, calls `read` and exits. Otherwise it does nothing.
  static void take_over(void (*read)(ReaderProcess&)) noexcept;

  [[nodiscard]] const char* file() const { return file_; }
  /// Queues a message, which must not be empty.
  void send(std::string_view message);
  /// Hands over the queue, and renews the allowance of processor time, since the reader has made progress.
  void flush();

 private:
  explicit ReaderProcess(const char* file);

  const char* file_;
  std::chrono::seconds time_allowed_{};
  std::string queue_;
};

}  // namespace rapidiff::archive
