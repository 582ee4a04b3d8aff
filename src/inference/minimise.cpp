#include "rapidiff/inference/minimise.hpp"

#include <algorithm>
#include <stdexcept>

#include "inference/linearisation.hpp"
#include "inference/minimisers/descent.hpp"
#include "inference/packing.hpp"
#include "rapidiff/inference/random.hpp"

namespace rapidiff::inference {
namespace {

using Signature = decltype(Minimum::signature);

/// Sums with random signs: for two ends, the square of each difference averages |r - r'|^2.
Signature signature_of(std::span<const double> residuals) {
  Signature sums{};
  Random random(0, Stream::signature, 0);
  for (const double residual : residuals) {
    const std::uint64_t signs = random.bits();
    for (std::size_t k = 0; k < sums.size(); ++k) {
      sums[k] += (static_cast<double>((signs >> k) & 1) * 2 - 1) * residual;
    }
  }
  return sums;
}

Minimum starting_at(const Problem& problem, std::span<const double> start) {
  if (start.size() != problem.bounds().size()) {
    throw std::invalid_argument("minimise: the start needs one value for each parameter");
  }
  Minimum point{.x = {start.begin(), start.end()}};
  clamp_into(problem.bounds(), point.x);
  return point;
}

/// Descends and adapts in turn, until the resolution is settled.
Minimum settle(Problem& problem, Minimum point, Minimiser minimiser, Leg leg) {
  constexpr int max_adaptations = 8;
  for (int adaptations = 0;; ++adaptations) {
    const std::vector<double> residuals = minimiser == Minimiser::least_squares
                                              ? levenberg_marquardt(problem, point, leg)
                                              : nelder_mead(problem, point);
    if (point.status == Status::failed) return point;
    if (adaptations == max_adaptations) point.status = Status::not_converged;
    if (adaptations == max_adaptations || !problem.adapt(point.x)) {
      point.signature = signature_of(residuals);
      return point;
    }
  }
}

}  // namespace

Minimum minimise(Problem& problem, std::span<const double> start, Minimiser minimiser) {
  return settle(problem, starting_at(problem, start), minimiser, legs::whole);
}

Minimum minimise_from_guess(Problem& problem, std::span<const double> guess) {
  return settle(problem, starting_at(problem, guess), Minimiser::least_squares, legs::finish);
}

Minimum polish(Problem& problem, std::span<const double> guess) {
  Minimum converged = minimise(problem, guess);
  if (converged.status != Status::converged) return converged;
  Minimum point = converged;
  point.signature = signature_of(levenberg_marquardt(problem, point, legs::polish));
  point.status = Status::converged;
  return point.chi2 < converged.chi2 ? point : converged;
}

Minimum minimise_by_way_of(Problem& coarse, Problem& problem, std::span<const double> start) {
  Minimum point = starting_at(problem, start);
  levenberg_marquardt(coarse, point, legs::approach);
  if (point.status != Status::failed) point = settle(problem, point, Minimiser::least_squares, legs::finish);
  if (point.status != Status::failed) return point;
  point.x = starting_at(problem, start).x;
  return settle(problem, point, Minimiser::least_squares, legs::whole);
}

std::vector<double> pack(const Minimum& minimum) {
  return pack_all(minimum.chi2, minimum.evaluations, minimum.status, minimum.signature, std::span(minimum.x));
}

Minimum unpack_minimum(std::span<const double> packed) {
  Unpacker reader(packed);
  Minimum minimum;
  reader.read(minimum.chi2, minimum.evaluations, minimum.status, minimum.signature);
  minimum.x = reader.items(reader.remaining());
  return minimum;
}

}  // namespace rapidiff::inference
