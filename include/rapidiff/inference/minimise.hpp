#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "rapidiff/inference/problem.hpp"

namespace rapidiff::inference {

enum class Minimiser { least_squares, nelder_mead };

/// How a minimisation ended. Archives hold these numbers.
enum class Status { converged = 0, not_converged = 1, failed = 2 };

/// Where one start ended.
struct Minimum {
  std::vector<double> x;
  double chi2 = 0;  ///< infinite where the start failed, because its chi2 was not finite
  std::int64_t evaluations = 0;
  Status status = Status::converged;
  /// Fixed random projections of the residuals. Ends that predict the same data agree in them, however far
  /// apart they lie along a flat direction.
  std::array<double, 4> signature{};
};

/// Descends from `start`, adapts the problem at the end and descends again, until its resolution is settled.
/// A parameter that ends at a bound equals it exactly.
[[nodiscard]] Minimum minimise(Problem& problem, std::span<const double> start,
                               Minimiser minimiser = Minimiser::least_squares);

/// The same by least squares, from a guess within about a standard error of the minimum.
[[nodiscard]] Minimum minimise_from_guess(Problem& problem, std::span<const double> guess);

/// The same by least squares, and then a few steps further. What is derived from a minimum, such as the chi2
/// of a tied fit, changes to first order with its position, and should not depend on the way that led there.
[[nodiscard]] Minimum polish(Problem& problem, std::span<const double> guess);

/// The same by least squares, with most of the way made on `coarse`, a cheaper form of the problem that is
/// never adapted. The evaluations of both are counted.
[[nodiscard]] Minimum minimise_by_way_of(Problem& coarse, Problem& problem, std::span<const double> start);

/// A minimum as plain numbers, to send or to save, and back.
[[nodiscard]] std::vector<double> pack(const Minimum& minimum);
[[nodiscard]] Minimum unpack_minimum(std::span<const double> packed);

}  // namespace rapidiff::inference
