#pragma once

#include <cmath>
#include <cstdlib>
#include <random>
#include <string>

namespace rapidiff::physics {

/// Seeded draws for sweeps, the same with every standard library. Set RAPIDIFF_SWEEP to a factor for a longer
/// one.
class Draws {
 public:
  explicit Draws(unsigned seed) : generator_(seed) {}

  static int count(int usual) {
    const char* factor = std::getenv("RAPIDIFF_SWEEP");
    return factor == nullptr ? usual : usual * std::stoi(factor);
  }
  double uniform(double lo, double hi) { return std::lerp(lo, hi, std::ldexp(generator_(), -32)); }
  double logarithmic(double lo, double hi) { return std::exp(uniform(std::log(lo), std::log(hi))); }
  /// Faults gather at the ends of a range, so each end takes a sixth of the draws.
  double or_ends(double lo, double inside, double hi) {
    const double which = uniform(0, 6);
    return which < 1 ? lo : which < 2 ? hi : inside;
  }
  double anywhere(double lo, double hi) { return or_ends(lo, uniform(lo, hi), hi); }

 private:
  std::mt19937 generator_;
};

}  // namespace rapidiff::physics
