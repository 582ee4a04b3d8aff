#pragma once

#include <gtest/gtest.h>

#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::numerics {

/// Runs `check` with each instruction set that this processor has.
template <class Check>
void at_each_simd_level(const Check& check) {
  const Simd original = simd_level();
  for (const Simd level : {Simd::portable, Simd::avx2, Simd::avx512}) {
    if (level > best_simd_level()) continue;
    SCOPED_TRACE(name(level));
    set_simd_level(level);
    check();
  }
  set_simd_level(original);
}

}  // namespace rapidiff::numerics
