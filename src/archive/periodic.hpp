#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace rapidiff::archive {

/// Calls `action`, which must not throw, at each `interval` of its own life, from a thread of its own.
class Periodic {
 public:
  Periodic(std::chrono::milliseconds interval, std::function<void()> action)
      : thread_([interval, action = std::move(action)](const std::stop_token& stop) {
          std::mutex mutex;
          std::condition_variable_any alarm;
          std::unique_lock lock(mutex);
          while (!alarm.wait_for(lock, stop, interval, [&] { return stop.stop_requested(); })) action();
        }) {}

 private:
  std::jthread thread_;
};

}  // namespace rapidiff::archive
