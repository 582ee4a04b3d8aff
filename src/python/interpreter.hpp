#pragma once

// How C++ work lives beside the interpreter: its lock, its signals, its end and its texts.

#include <pybind11/pybind11.h>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace rapidiff::python {

namespace py = pybind11;

/// Bytes that are no UTF-8, as in a message that quotes a file, become U+FFFD.
[[nodiscard]] py::str text(std::string_view bytes);
[[nodiscard]] py::list texts(const std::vector<std::string>& lines);

/// Marks a call that lets other threads run, and holds up the interpreter's end. Python would otherwise kill
/// a daemon thread in the middle of C++ frames. Made and destroyed under the lock.
class OpenCall {
 public:
  OpenCall();
  ~OpenCall();
  OpenCall(const OpenCall&) = delete;
  OpenCall& operator=(const OpenCall&) = delete;

  [[nodiscard]] static int count();
  /// Raises SystemExit if another thread is ending the interpreter.
  static void refuse_at_exit();
};

/// Calls `work` without the interpreter's lock. At each job::stop_if_asked(), a few dozen times a second at
/// most, it takes the lock to handle signals and call `attend`. Their exception stops the work.
void run_unlocked(const std::function<void()>& work, const std::function<void()>& attend = {});

/// Sets this thread's number of OpenMP threads while it lives.
class ThreadLimit {
 public:
  explicit ThreadLimit(int threads);
  ~ThreadLimit();
  ThreadLimit(const ThreadLimit&) = delete;
  ThreadLimit& operator=(const ThreadLimit&) = delete;

 private:
  int before_;
};

/// As many as the program would take as a single rank.
[[nodiscard]] int default_threads();

/// Makes C++ exceptions Python's, and prepares for a fork and for the interpreter's end.
void join_interpreter();

}  // namespace rapidiff::python
