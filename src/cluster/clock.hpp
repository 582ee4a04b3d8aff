#pragma once

#include <algorithm>
#include <chrono>

namespace rapidiff::cluster {

using Seconds = std::chrono::duration<double>;

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const { return Seconds(std::chrono::steady_clock::now() - start_).count(); }
  void restart() { start_ = std::chrono::steady_clock::now(); }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// The pause of a rank whose threads have tasks waiting: each look for a message takes a core from them.
inline constexpr Seconds busy_pause{5e-3};

/// How long to sleep before looking for a message again. An eighth of the silence so far delays a message by
/// little, and keeps a rank that waits long off the core.
[[nodiscard]] inline Seconds pause_after(const Stopwatch& silence, double longest) {
  return Seconds(std::clamp(silence.seconds() / 8, 5e-5, longest));
}

}  // namespace rapidiff::cluster
