// Elementary functions of arrays, through SLEEF.

#include <algorithm>
#include <array>
#include <cmath>

#include "rapidiff/numerics/simd.hpp"

#if defined(__x86_64__)
#include <immintrin.h>

// sleef.h hides the wide functions from a file that is not compiled for their instruction set.
extern "C" {
__m128d Sleef_expd2_u10sse2(__m128d);
__m128d Sleef_logd2_u35sse2(__m128d);
__m128d Sleef_atand2_u35sse2(__m128d);
[[gnu::target("avx2")]] __m256d Sleef_expd4_u10avx2(__m256d);
[[gnu::target("avx2")]] __m256d Sleef_logd4_u35avx2(__m256d);
[[gnu::target("avx2")]] __m256d Sleef_atand4_u35avx2(__m256d);
[[gnu::target("avx512f")]] __m512d Sleef_expd8_u10avx512f(__m512d);
[[gnu::target("avx512f")]] __m512d Sleef_logd8_u10avx512f(__m512d);
[[gnu::target("avx512f")]] __m512d Sleef_atand8_u35avx512f(__m512d);
}

namespace rapidiff::numerics {
namespace {

__m128d sqrt_2(__m128d x) { return _mm_sqrt_pd(x); }
[[gnu::target("avx2")]] __m256d sqrt_4(__m256d x) { return _mm256_sqrt_pd(x); }
[[gnu::target("avx512f")]] __m512d sqrt_8(__m512d x) { return _mm512_maskz_sqrt_pd(0xff, x); }

template <auto function>
void map_2(double* x, std::size_t n) {
  for (std::size_t i = 0; i < n; i += 2) _mm_storeu_pd(x + i, function(_mm_loadu_pd(x + i)));
}

template <auto function>
[[gnu::target("avx2")]] void map_4(double* x, std::size_t n) {
  for (std::size_t i = 0; i < n; i += 4) _mm256_storeu_pd(x + i, function(_mm256_loadu_pd(x + i)));
}

template <auto function>
[[gnu::target("avx512f")]] void map_8(double* x, std::size_t n) {
  for (std::size_t i = 0; i < n; i += 8) _mm512_storeu_pd(x + i, function(_mm512_loadu_pd(x + i)));
}

template <auto portable, auto avx2, auto avx512>
void map_each(std::span<double> x) {
  const Simd level = simd_level();
  const auto map = level == Simd::avx512 ? map_8<avx512>
                   : level == Simd::avx2 ? map_4<avx2>
                                         : map_2<portable>;
  const std::span<double> rest = x.last(x.size() % 8);
  map(x.data(), x.size() - rest.size());
  if (rest.empty()) return;
  std::array<double, 8> block{1, 1, 1, 1, 1, 1, 1, 1};
  std::copy(rest.begin(), rest.end(), block.begin());
  map(block.data(), block.size());
  std::copy_n(block.begin(), rest.size(), rest.begin());
}

}  // namespace

void exp_each(std::span<double> x) {
  map_each<Sleef_expd2_u10sse2, Sleef_expd4_u10avx2, Sleef_expd8_u10avx512f>(x);
}
void log_each(std::span<double> x) {
  // With AVX-512 the less exact logarithm can stall on a masked load, and then takes twenty times as long.
  map_each<Sleef_logd2_u35sse2, Sleef_logd4_u35avx2, Sleef_logd8_u10avx512f>(x);
}
void atan_each(std::span<double> x) {
  map_each<Sleef_atand2_u35sse2, Sleef_atand4_u35avx2, Sleef_atand8_u35avx512f>(x);
}
void sqrt_each(std::span<double> x) { map_each<sqrt_2, sqrt_4, sqrt_8>(x); }

}  // namespace rapidiff::numerics

#else

namespace rapidiff::numerics {

void exp_each(std::span<double> x) {
  for (double& value : x) value = std::exp(value);
}
void log_each(std::span<double> x) {
  for (double& value : x) value = std::log(value);
}
void atan_each(std::span<double> x) {
  for (double& value : x) value = std::atan(value);
}
void sqrt_each(std::span<double> x) {
  for (double& value : x) value = std::sqrt(value);
}

}  // namespace rapidiff::numerics

#endif
