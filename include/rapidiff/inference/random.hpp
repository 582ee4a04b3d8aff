#pragma once

#include <cstdint>

namespace rapidiff::inference {

/// What random numbers are for. Each use has its own sequences, so that one seed can serve them all.
enum class Stream : std::uint64_t { start, bootstrap, mcmc, signature, other };

/// The SplitMix64 generator of Steele, Lea and Flood. The distributions of <random> differ between standard
/// libraries, and would tie a seeded run to one of them.
class Random {
 public:
  Random(std::uint64_t seed, Stream stream, std::uint64_t index);

  [[nodiscard]] std::uint64_t bits();
  [[nodiscard]] double uniform();  ///< in (0, 1)
  [[nodiscard]] double normal();

 private:
  std::uint64_t state_;
};

}  // namespace rapidiff::inference
