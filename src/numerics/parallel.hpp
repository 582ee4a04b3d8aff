#pragma once

#include <omp.h>

#include <cstddef>

namespace rapidiff::numerics {

/// Calls body(i) for i below `count`, on several threads if the rank's threads are idle and the loop's
/// `operations` repay waking them. Each i must write its own output, so that threads cannot change a bit.
template <class Body>
void parallel_for(std::size_t count, std::size_t operations, const Body& body) {
  constexpr std::size_t worth_sharing = 1'000'000;
  if (count < 2 || operations < worth_sharing || omp_get_max_threads() == 1) {
    for (std::size_t i = 0; i < count; ++i) body(i);
    return;
  }
#pragma omp parallel for schedule(dynamic, 1 + count / 256)
  for (std::size_t i = 0; i < count; ++i) body(i);
}

}  // namespace rapidiff::numerics
