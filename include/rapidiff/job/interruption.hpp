#pragma once

#include <functional>

namespace rapidiff::job {

/// No std::exception, so that no command or task takes it for a failure of its own.
struct Interrupted {};

/// While it lives, long work in this thread asks `is_wanted` whether to stop, as often as every microsecond.
class StopCheck {
 public:
  explicit StopCheck(std::function<bool()> is_wanted);
  ~StopCheck();
  StopCheck(const StopCheck&) = delete;
  StopCheck& operator=(const StopCheck&) = delete;

 private:
  friend void stop_if_asked();

  std::function<bool()> is_wanted_;
  const StopCheck* outer_;
};

/// Throws Interrupted if the thread's innermost StopCheck says so.
void stop_if_asked();

}  // namespace rapidiff::job
