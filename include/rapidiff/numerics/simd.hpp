#pragma once

#include <cstddef>
#include <new>
#include <span>
#include <string_view>
#include <vector>

namespace rapidiff::numerics {

/// The vector instructions that the hot loops use. Each level rounds in its own way.
enum class Simd { portable, avx2, avx512 };

/// The level that RAPIDIFF_SIMD names, else the best that this processor has.
/// Throws std::invalid_argument if the variable names an unknown level, or one that the processor lacks.
[[nodiscard]] Simd simd_level();
[[nodiscard]] Simd best_simd_level();
[[nodiscard]] std::string_view name(Simd level);

/// Overrides the level for the whole process. No other thread may be computing.
void set_simd_level(Simd level);

/// Starts arrays on a cache line, so that no vector load straddles two.
template <class T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t alignment{64};

  CacheLineAllocator() = default;
  template <class U>
  explicit CacheLineAllocator(const CacheLineAllocator<U>& /*other*/) {}
  T* allocate(std::size_t n) { return static_cast<T*>(::operator new(n * sizeof(T), alignment)); }
  void deallocate(T* p, std::size_t /*n*/) { ::operator delete(p, alignment); }
  bool operator==(const CacheLineAllocator&) const = default;
};

using Array = std::vector<double, CacheLineAllocator<double>>;

/// Elementary functions of whole arrays, in place, good to 3.5 units in the last place.
void exp_each(std::span<double> x);
void log_each(std::span<double> x);
void atan_each(std::span<double> x);
void sqrt_each(std::span<double> x);

/// Arrays that kernels work on are padded to a multiple of this.
inline constexpr std::size_t max_lanes = 8;

[[nodiscard]] constexpr std::size_t padded(std::size_t n) {
  return (n + max_lanes - 1) / max_lanes * max_lanes;
}

}  // namespace rapidiff::numerics
