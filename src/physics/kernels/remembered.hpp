#pragma once

#include <deque>
#include <utility>

#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::physics {

/// What make() gave this thread for the same key, if that is among the latest. Each place of call has its
/// own.
template <class Key, class Make>
auto remembered(const Key& key, const Make& make) {
  constexpr std::size_t capacity = 64;  // a few species and sources, each with the steps of a gradient
  thread_local std::deque<std::pair<std::pair<Key, numerics::Simd>, decltype(make())>> latest;
  const std::pair full_key{key, numerics::simd_level()};
  for (const auto& [known, value] : latest) {
    if (known == full_key) return value;
  }
  if (latest.size() == capacity) latest.pop_back();
  return latest.emplace_front(full_key, make()).second;
}

}  // namespace rapidiff::physics
