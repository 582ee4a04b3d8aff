#pragma once

// One source for every instruction set: a kernel is a lambda templated on the number of lanes, and
// vectorised() inlines it into a function compiled for that set. No inline function is ever emitted with
// instructions that another node lacks, as happens when whole files are compiled with -mavx512f.

#include <cstddef>
#include <cstring>

#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::numerics {

template <int W>
struct Lanes {
  // GCC drops the attribute from an alias declaration whose size depends on a template parameter.
  typedef double Vector __attribute__((vector_size(W * sizeof(double))));
  typedef double Unaligned __attribute__((vector_size(W * sizeof(double)), aligned(alignof(double))));
};

template <int W>
using Vec = typename Lanes<W>::Vector;

template <int W>
[[gnu::always_inline]] inline Vec<W> load(const double* from) {
  return *reinterpret_cast<const typename Lanes<W>::Unaligned*>(from);
}

template <int W>
[[gnu::always_inline]] inline void store(double* to, const Vec<W>& value) {
  *reinterpret_cast<typename Lanes<W>::Unaligned*>(to) = value;
}

template <int W>
[[gnu::always_inline]] inline double sum_lanes(const Vec<W>& v) {
  if constexpr (W == 2) {
    return v[0] + v[1];
  } else {
    Vec<W / 2> low;
    Vec<W / 2> high;
    std::memcpy(&low, &v, sizeof low);
    std::memcpy(&high, reinterpret_cast<const char*>(&v) + sizeof low, sizeof high);
    return sum_lanes<W / 2>(low + high);
  }
}

/// The named lanes of a and b, counted through both.
template <int... lane, class Vector>
[[gnu::always_inline]] inline Vector pick(const Vector& a, const Vector& b) {
#if __has_builtin(__builtin_shufflevector)
  return __builtin_shufflevector(a, b, lane...);
#else  // GCC 11
  using Integers = decltype(a < b);
  return __builtin_shuffle(a, b, Integers{lane...});
#endif
}

/// Sets out[k] to the sum of the lanes of v[k]. Folding pairs of vectors takes half the shuffles of
/// sum_lanes.
template <int W>
[[gnu::always_inline]] inline void sum_lanes_of_eight(const Vec<W> (&v)[8], double* out) {
  const auto fold = [](const Vec<W>& a, const Vec<W>& b) {
    if constexpr (W == 8) {
      return pick<0, 2, 4, 6, 8, 10, 12, 14>(a, b) + pick<1, 3, 5, 7, 9, 11, 13, 15>(a, b);
    } else if constexpr (W == 4) {
      return pick<0, 2, 4, 6>(a, b) + pick<1, 3, 5, 7>(a, b);
    } else {
      return pick<0, 2>(a, b) + pick<1, 3>(a, b);
    }
  };
  Vec<W> folded[4] = {fold(v[0], v[1]), fold(v[2], v[3]), fold(v[4], v[5]), fold(v[6], v[7])};
  if constexpr (W >= 4) {
    folded[0] = fold(folded[0], folded[1]);
    folded[1] = fold(folded[2], folded[3]);
  }
  if constexpr (W == 8) folded[0] = fold(folded[0], folded[1]);
  for (int k = 0; k < 8 / W; ++k) store<W>(out + k * W, folded[k]);
}

#if defined(__x86_64__)
template <class Kernel>
[[gnu::target("avx512f,avx512dq,avx512vl,avx2,fma"), gnu::flatten]] void run_avx512(const Kernel& kernel) {
  kernel.template operator()<8>();
}

template <class Kernel>
[[gnu::target("avx2,fma"), gnu::flatten]] void run_avx2(const Kernel& kernel) {
  kernel.template operator()<4>();
}
#endif

/// Calls kernel<W>() with the lane count W of simd_level().
template <class Kernel>
void vectorised(const Kernel& kernel) {
#if defined(__x86_64__)
  const Simd level = simd_level();
  if (level == Simd::avx512) return run_avx512(kernel);
  if (level == Simd::avx2) return run_avx2(kernel);
#endif
  kernel.template operator()<2>();
}

/// Calls body(i) for i below n, in a loop that the compiler may vectorise: no i may read what another writes.
template <class Body>
void for_each_node(std::size_t n, const Body& body) {
  vectorised([n, &body]<int W>() {
    const Body local = body;  // stores cannot alias a local copy's captured values
#pragma omp simd simdlen(W)
    for (std::size_t i = 0; i < n; ++i) local(i);
  });
}

}  // namespace rapidiff::numerics
