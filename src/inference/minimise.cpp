#include "rapidiff/inference/minimise.hpp"

#include <algorithm>
#include <stdexcept>

#include "inference/linearisation.hpp"
#include "inference/minimisers/descent.hpp"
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

constexpr std::size_t packed_header = 3 + std::tuple_size_v<Signature>;

}  // namespace

Minimum minimise(Problem& problem, std::span<const double> start, Minimiser minimiser) {
  if (start.size() != problem.bounds().size()) {
    throw std::invalid_argument("minimise: the start needs one value for each parameter");
  }
  const auto descend = minimiser == Minimiser::least_squares ? levenberg_marquardt : nelder_mead;
  constexpr int max_adaptations = 8;
  Minimum point{.x = {start.begin(), start.end()}};
  clamp_into(problem.bounds(), point.x);
  for (int adaptations = 0;; ++adaptations) {
    const std::vector<double> residuals = descend(problem, point);
    if (point.status == Status::failed) return point;
    if (adaptations == max_adaptations) point.status = Status::not_converged;
    if (adaptations == max_adaptations || !problem.adapt(point.x)) {
      point.signature = signature_of(residuals);
      return point;
    }
  }
}

std::vector<double> pack(const Minimum& minimum) {
  std::vector<double> packed(packed_header + minimum.x.size());
  packed[0] = minimum.chi2;
  packed[1] = static_cast<double>(minimum.evaluations);
  packed[2] = static_cast<int>(minimum.status);
  std::copy(minimum.signature.begin(), minimum.signature.end(), packed.begin() + 3);
  std::copy(minimum.x.begin(), minimum.x.end(), packed.begin() + packed_header);
  return packed;
}

Minimum unpack_minimum(std::span<const double> packed) {
  if (packed.size() < packed_header) throw std::invalid_argument("unpack_minimum: the record is too short");
  Minimum minimum{.x = {packed.begin() + packed_header, packed.end()},
                  .chi2 = packed[0],
                  .evaluations = static_cast<std::int64_t>(packed[1]),
                  .status = static_cast<Status>(static_cast<int>(packed[2]))};
  std::copy_n(packed.begin() + 3, minimum.signature.size(), minimum.signature.begin());
  return minimum;
}

}  // namespace rapidiff::inference
