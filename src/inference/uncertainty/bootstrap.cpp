#include "rapidiff/inference/bootstrap.hpp"

#include <cmath>
#include <utility>

#include "inference/uncertainty/plan.hpp"
#include "inference/uncertainty/variant.hpp"
#include "rapidiff/inference/random.hpp"

namespace rapidiff::inference {

std::vector<double> bootstrap_task(Problem& problem, std::span<const Minimum> minima, Reader plan,
                                   std::size_t index) {
  Random random(plan.seed(), Stream::bootstrap, index);
  std::vector<double> noise(problem.residual_count());
  for (double& value : noise) value = random.normal();
  Variant replica(problem.clone(), std::move(noise));

  Writer result;
  double lowest = HUGE_VAL;
  for (std::size_t m = 0; m < minima.size(); ++m) {
    const Minimum end = minimise(replica, minima[m].x);
    // A descent that has slid into an earlier one's valley must not claim the replica.
    if (end.status != Status::converged || end.chi2 > lowest - 1e-3) continue;
    lowest = end.chi2;
    result = Writer().numbers(end.x).number(end.chi2).count(m);
  }
  return result.packed;
}

Samples bootstrap(std::span<const Minimum> minima, std::size_t replicas, std::uint64_t seed,
                  const Runner& run) {
  // Noise moves the gap between two minima by 2 |r - r'|, so even a distant one wins some replicas.
  minima = minima_within(minima, 30);
  Samples samples;
  samples.parameters = minima.front().x.size();
  for (const auto& result : run(begin_plan(Analysis::bootstrap, minima).seed(seed).packed, replicas)) {
    Reader reader(result);
    if (!reader.done()) read_draw(reader, samples);
  }
  return samples;
}

}  // namespace rapidiff::inference
