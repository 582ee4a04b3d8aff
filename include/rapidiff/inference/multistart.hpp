#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rapidiff/inference/covariance.hpp"
#include "rapidiff/inference/minimise.hpp"

namespace rapidiff::inference {

/// Start number `index`, uniform in finite `ranges`. It is the same on any machine, for any number of starts.
[[nodiscard]] std::vector<double> draw_start(const Bounds& ranges, std::uint64_t seed, std::uint64_t index);

/// The same, but each odd start is uniform in the logarithm of every range that spans over three decades:
/// uniform starts would all lie in its top two. A range that reaches 0 counts from a size of `small[k]`.
[[nodiscard]] std::vector<double> draw_start(const Bounds& ranges, std::span<const double> small,
                                             std::uint64_t seed, std::uint64_t index);

/// A second minimum within three standard deviations of the best is one to report beside it.
inline constexpr double rival_delta_chi2 = 9;

struct DistinctMinimum {
  std::size_t best = 0;   ///< the index of the lowest end that belongs to it
  std::size_t count = 0;  ///< how many starts found it
  /// The earliest converged end within 1e-5 of the lowest chi2, else `best`. More starts rarely change it.
  std::size_t first = 0;
};

/// Groups the ends that agree in chi2 and in the data that they predict; best first, in O(n log n).
/// Failed starts belong to no group, so the list is empty when all failed. An end that did not converge
/// joins a group but founds none, unless it is the lowest of all.
[[nodiscard]] std::vector<DistinctMinimum> distinct_minima(std::span<const Minimum> ends);

/// The ends that distinct_minima() joins to `best`, but that lie over five standard errors from it, as -x
/// does where the data see only x^2. They are grouped by the same measure, into seven twins at most.
[[nodiscard]] std::vector<DistinctMinimum> twins_of(const Minimum& best, const Covariance& covariance,
                                                    std::span<const Minimum> ends);

}  // namespace rapidiff::inference
