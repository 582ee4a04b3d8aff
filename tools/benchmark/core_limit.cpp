// Prints the most floating-point operations that one core does in a second of its time: multiply-adds on
// registers alone, with the instructions that rapidiff would use.

#include <algorithm>
#include <cstdio>
#include <ctime>

#include "numerics/lanes.hpp"

int main(int argc, char** /*argv*/) {
  using namespace rapidiff::numerics;
  constexpr int chains = 12;  // enough to hide the latency of two units
  constexpr int rounds = 20'000'000;
  const double factor = 0.5 / argc;  // unknown to the compiler
  volatile double sink = 0;
  double best = 0;
  for (int attempt = 0; attempt < 10; ++attempt) {
    vectorised([&]<int W>() {
      Vec<W> x[chains];
      for (int k = 0; k < chains; ++k) x[k] = Vec<W>{} + (factor + k);
      const std::clock_t start = std::clock();
      for (int round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
        for (Vec<W>& value : x) value = value * factor + factor;
      }
      for (const Vec<W>& value : x) sink = sink + sum_lanes<W>(value);
      best = std::max(best, 2.0 * W * chains * rounds * CLOCKS_PER_SEC / (std::clock() - start));
    });
  }
  std::printf("%g\n", best);
}
