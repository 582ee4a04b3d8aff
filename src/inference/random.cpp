#include "rapidiff/inference/random.hpp"

#include <cmath>
#include <numbers>

namespace rapidiff::inference {

Random::Random(std::uint64_t seed, Stream stream, std::uint64_t index) : state_(seed) {
  // Hashing between the keys keeps (seed, index + 1) apart from (seed + 1, index).
  state_ = bits() + static_cast<std::uint64_t>(stream);
  state_ = bits() + index;
  state_ = bits();
}

std::uint64_t Random::bits() {
  std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

double Random::uniform() { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; }

double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(uniform()));
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

}  // namespace rapidiff::inference
