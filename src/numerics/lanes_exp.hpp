#pragma once

#include <numbers>

#include "numerics/lanes.hpp"

namespace rapidiff::numerics {

/// exp(x) for x <= 700, within 4 units in the last place; 0 below -500, whose products would soon be slow
/// denormal numbers. Unlike SLEEF's it can be inlined, which makes a sum of exponentials four times as quick.
template <int W>
[[gnu::always_inline]] inline Vec<W> exp_of_lanes(const Vec<W>& x) {
  using Integers = decltype(x < 0);
  // Adding this rounds to an integer n, and leaves 1023 + n in the lowest bits.
  constexpr double shifter = 0x1.8p52 + 1023;
  constexpr double ln2_high = 0x1.62e42feep-1;
  constexpr double ln2_low = 0x1.a39ef35793c76p-33;
  const Integers negligible = x < -500;
  const Vec<W> kept = negligible ? Vec<W>{} : x;
  const Vec<W> shifted = kept * std::numbers::log2e + shifter;
  const Vec<W> n = shifted - shifter;
  const Vec<W> r = kept - n * ln2_high - n * ln2_low;
  // Taylor's series up to r^13, as two chains of multiply-adds that run side by side.
  const Vec<W> r2 = r * r;
  double coefficient = 1 / 6227020800.0;
  Vec<W> odd = coefficient + Vec<W>{};
  Vec<W> even = (coefficient *= 13) + Vec<W>{};
#pragma GCC unroll 5
  for (int k = 12; k > 2; k -= 2) {
    odd = odd * r2 + (coefficient *= k);
    even = even * r2 + (coefficient *= k - 1);
  }
  const Vec<W> series = 1 + (r + r2 * (even + r * odd));
  const auto power_of_two = reinterpret_cast<Vec<W>>(reinterpret_cast<Integers>(shifted) << 52);
  return negligible ? Vec<W>{} : series * power_of_two;
}

}  // namespace rapidiff::numerics
