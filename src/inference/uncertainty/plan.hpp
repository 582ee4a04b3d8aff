#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rapidiff/inference/minimise.hpp"
#include "rapidiff/inference/samples.hpp"

namespace rapidiff::inference {

enum class Analysis { profile, contour, bootstrap, mcmc };

/// Puts plans and the results of tasks into plain numbers.
class Writer {
 public:
  Writer& number(double value);
  Writer& count(std::size_t value) { return number(static_cast<double>(value)); }
  Writer& seed(std::uint64_t value) { return count(value >> 32).count(value & 0xffffffff); }
  Writer& numbers(std::span<const double> values);

  std::vector<double> packed;
};

/// Takes back what a Writer put, in the same order. Throws std::invalid_argument past the end.
class Reader {
 public:
  explicit Reader(std::span<const double> packed) : rest_(packed) {}

  double number() { return take(1).front(); }
  std::size_t count() { return static_cast<std::size_t>(number()); }
  std::uint64_t seed();
  std::vector<double> numbers();
  [[nodiscard]] bool done() const { return rest_.empty(); }

 private:
  std::span<const double> take(std::size_t size);

  std::span<const double> rest_;
};

/// Appends a draw that was written as numbers(x), number(chi2), count(minimum).
void read_draw(Reader& reader, Samples& samples);

/// Every plan starts with its analysis and the minima that it works from.
[[nodiscard]] Writer begin_plan(Analysis analysis, std::span<const Minimum> minima);

/// The first of `minima`, best first, whose chi2 is within `rise` of the best; eight at most.
[[nodiscard]] std::span<const Minimum> minima_within(std::span<const Minimum> minima, double rise);

/// A task of each analysis. `problem` is its own copy, and `plan` stands behind the minima.
using TaskBody = std::vector<double>(Problem& problem, std::span<const Minimum> minima, Reader plan,
                                     std::size_t index);
TaskBody profile_task, contour_task, bootstrap_task, mcmc_task;

}  // namespace rapidiff::inference
