#pragma once

// Maxima that keep a NaN, which is how the solvers report failure. std::max and std::max_element drop it, and
// a bound on their result then holds for a solution that has no numbers at all.

#include <cmath>
#include <cstddef>
#include <span>

namespace rapidiff::numerics {

[[nodiscard]] inline double larger(double a, double b) { return a > b || std::isnan(a) ? a : b; }

/// The largest of term(0) ... term(count - 1). It is NaN if any term is, or if there is none.
template <class Term>
[[nodiscard]] double largest(std::size_t count, const Term& term) {
  double result = count == 0 ? NAN : -HUGE_VAL;
  for (std::size_t i = 0; i < count; ++i) result = larger(result, term(i));
  return result;
}

[[nodiscard]] inline double largest(std::span<const double> values) {
  return largest(values.size(), [&](std::size_t i) { return values[i]; });
}

}  // namespace rapidiff::numerics
