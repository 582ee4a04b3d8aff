#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rapidiff/inference/minimise.hpp"
#include "rapidiff/inference/runner.hpp"
#include "rapidiff/inference/samples.hpp"

namespace rapidiff::inference {

struct McmcSettings {
  std::size_t steps = 20000;  ///< of each chain, after its warm-up
  std::size_t chains = 4;
  std::uint64_t seed = 1;
};

struct Posterior {
  Samples samples;                            ///< chain after chain, all of one length
  std::size_t thinning = 1;                   ///< steps for each draw kept
  std::vector<ChainDiagnostics> diagnostics;  ///< for each parameter
  double acceptance = 0;                      ///< of the random-walk steps
  std::size_t minima = 1;                     ///< how many the chains tried to visit
  std::size_t crossings = 0;                  ///< moves from one minimum to another
  bool mixed = true;                          ///< the chains agree on each minimum's share
};

/// Samples exp(-chi2 / 2) within the bounds by Metropolis-Hastings. The chains start scattered around the
/// competitive ones of the distinct `minima` (best first), and propose jumps between them.
[[nodiscard]] Posterior sample_posterior(const Problem& problem, std::span<const Minimum> minima,
                                         const McmcSettings& settings, const Runner& run);

}  // namespace rapidiff::inference
