#pragma once

#include <cstdint>
#include <span>

#include "rapidiff/inference/minimise.hpp"
#include "rapidiff/inference/runner.hpp"
#include "rapidiff/inference/samples.hpp"

namespace rapidiff::inference {

/// Refits replicas of the data: each adds standard normal noise to every residual, priors included. A replica
/// is fitted from each competitive one of the distinct `minima` (best first), and keeps its lowest end.
/// Replicas whose fit did not converge are left out. Replica i depends on `seed` and i alone.
[[nodiscard]] Samples bootstrap(std::span<const Minimum> minima, std::size_t replicas, std::uint64_t seed,
                                const Runner& run);

}  // namespace rapidiff::inference
