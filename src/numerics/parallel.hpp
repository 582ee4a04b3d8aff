#pragma once

#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>

namespace rapidiff::numerics {

/// A loop whose iterations any number of threads take in turn.
class SharedLoop {
 public:
  /// `body` must outlive the object.
  SharedLoop(std::size_t count, const std::function<void(std::size_t)>& body);

  /// Runs iterations until none is left to begin.
  void work();
  [[nodiscard]] std::size_t unbegun() const;
  /// Whether an iteration of `other` has started this loop, directly or through further ones.
  [[nodiscard]] bool is_within(const SharedLoop& other) const;

  /// Throws what the earliest failed iteration threw, as a plain loop would. All threads must have left.
  void rethrow() const;

 private:
  std::size_t count_;
  const std::function<void(std::size_t)>& body_;
  const SharedLoop* outer_;
  std::atomic<std::size_t> next_ = 0;
  std::mutex failure_mutex_;
  std::size_t failed_;
  std::exception_ptr failure_;
};

/// Threads that run whole tasks, and join each other's loops when they have none.
class Colleagues {
 public:
  /// Those of the calling thread. Without any, loops go to OpenMP's threads.
  static inline thread_local Colleagues* of_thread = nullptr;

  /// Works on the loop with whoever is idle or falls idle, and returns when all have left it.
  virtual void work_on(SharedLoop& loop) = 0;

 protected:
  ~Colleagues() = default;
};

/// parallel_for(), whatever the loop costs.
void share_loop(std::size_t count, const std::function<void(std::size_t)>& body);

/// Calls body(i) for i below `count`, on several threads if the rank's threads are idle and the loop's
/// `operations` repay waking them. Each i must write its own output, so that threads cannot change a bit.
template <class Body>
void parallel_for(std::size_t count, std::size_t operations, const Body& body) {
  constexpr std::size_t worth_sharing = 1'000'000;
  if (count > 1 && operations >= worth_sharing) return share_loop(count, std::cref(body));
  for (std::size_t i = 0; i < count; ++i) body(i);
}

}  // namespace rapidiff::numerics
