#pragma once

#include <stdexcept>

namespace rapidiff::cluster {

/// Thrown by the executor when any rank was asked to stop. Its text names the signal.
class Stopped : public std::runtime_error {
 public:
  explicit Stopped(int signal);
};

/// From now on SIGTERM, SIGINT and SIGUSR1 only ask for a stop.
void catch_stop_signals();

/// Lets those signals end the process again, as one that has already come does now.
void release_stop_signals();

/// The signal that asked for a stop, or 0.
[[nodiscard]] int stop_signal();

}  // namespace rapidiff::cluster
