#include "numerics/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <utility>

namespace rapidiff::numerics {
namespace {

thread_local const SharedLoop* innermost_loop = nullptr;

}  // namespace

SharedLoop::SharedLoop(std::size_t count, const std::function<void(std::size_t)>& body)
    : count_(count), body_(body), outer_(innermost_loop), failed_(count) {}

void SharedLoop::work() {
  const SharedLoop* const before = std::exchange(innermost_loop, this);
  const std::size_t share = 1 + count_ / 256;
  for (std::size_t first = 0; (first = next_.fetch_add(share)) < count_;) {
    std::size_t i = first;
    try {
      for (; i < std::min(first + share, count_); ++i) body_(i);
    } catch (...) {
      next_ = count_;
      const std::lock_guard lock(failure_mutex_);
      if (i < failed_) failure_ = std::current_exception();
      failed_ = std::min(failed_, i);
    }
  }
  innermost_loop = before;
}

std::size_t SharedLoop::unbegun() const { return count_ - std::min(next_.load(), count_); }

bool SharedLoop::is_within(const SharedLoop& other) const {
  return outer_ != nullptr && (outer_ == &other || outer_->is_within(other));
}

void SharedLoop::rethrow() const {
  if (failure_) std::rethrow_exception(failure_);
}

void share_loop(std::size_t count, const std::function<void(std::size_t)>& body) {
  SharedLoop loop(count, body);
  if (Colleagues::of_thread != nullptr) {
    Colleagues::of_thread->work_on(loop);
  } else if (omp_get_max_threads() == 1 || omp_in_parallel() != 0) {
    loop.work();
  } else {
#pragma omp parallel
    loop.work();
  }
  loop.rethrow();
}

}  // namespace rapidiff::numerics
