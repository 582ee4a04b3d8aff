#include "rapidiff/inference/multistart.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "rapidiff/inference/random.hpp"

namespace rapidiff::inference {
namespace {

bool near_in_chi2(const Minimum& lower, const Minimum& higher) {
  return higher.chi2 - lower.chi2 <= 0.03 + 1e-6 * lower.chi2;
}

/// Within one basin |r - r'|^2 is about the difference in chi2, far below this limit.
bool predict_the_same(const Minimum& a, const Minimum& b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.signature.size(); ++k) sum += std::pow(a.signature[k] - b.signature[k], 2);
  return sum / static_cast<double>(a.signature.size()) <= 0.25 + 1e-5 * a.chi2;
}

}  // namespace

std::vector<double> draw_start(const Bounds& ranges, std::uint64_t seed, std::uint64_t index) {
  Random random(seed, Stream::start, index);
  std::vector<double> x(ranges.size());
  for (std::size_t k = 0; k < x.size(); ++k) {
    x[k] =
        std::min(ranges.lower[k] + random.uniform() * (ranges.upper[k] - ranges.lower[k]), ranges.upper[k]);
  }
  return x;
}

std::vector<double> draw_start(const Bounds& ranges, std::span<const double> small, std::uint64_t seed,
                               std::uint64_t index) {
  std::vector<double> x = draw_start(ranges, seed, index);
  for (std::size_t k = 0; index % 2 == 1 && k < x.size(); ++k) {
    const double lower = ranges.lower[k];
    const double upper = ranges.upper[k];
    const double least = lower > 0 ? lower : upper < 0 ? -upper : small[k];
    if (std::max(-lower, upper) <= 1000 * least) continue;
    // asinh is the logarithm above `least`, for either sign, and linear through 0.
    const double share = (x[k] - lower) / (upper - lower);
    const double u = std::lerp(std::asinh(lower / least), std::asinh(upper / least), share);
    if (std::isfinite(u)) x[k] = std::clamp(least * std::sinh(u), lower, upper);
  }
  return x;
}

std::vector<DistinctMinimum> distinct_minima(std::span<const Minimum> ends) {
  std::vector<std::pair<double, std::size_t>> order;
  order.reserve(ends.size());
  for (std::size_t i = 0; i < ends.size(); ++i) {
    if (ends[i].status != Status::failed && std::isfinite(ends[i].chi2)) order.emplace_back(ends[i].chi2, i);
  }
  std::sort(order.begin(), order.end());

  // Keeps the work linear even if a million ends crowd into one window of chi2 and all differ.
  constexpr std::ptrdiff_t max_candidates = 256;
  std::vector<DistinctMinimum> minima;
  for (const auto& entry : order) {
    const Minimum& end = ends[entry.second];
    auto first = minima.end();
    while (first != minima.begin() && minima.end() - first < max_candidates &&
           near_in_chi2(ends[(first - 1)->best], end)) {
      --first;
    }
    const auto group = std::find_if(first, minima.end(), [&](const DistinctMinimum& known) {
      return predict_the_same(ends[known.best], end);
    });
    if (group != minima.end()) {
      ++group->count;
      if (end.status == Status::converged && end.chi2 - ends[group->best].chi2 <= 1e-5) {
        group->first = std::min(group->first, entry.second);
      }
    } else if (end.status == Status::converged || minima.empty()) {
      minima.push_back({entry.second, 1, entry.second});
    }
  }
  return minima;
}

std::vector<DistinctMinimum> twins_of(const Minimum& best, const Covariance& covariance,
                                      std::span<const Minimum> ends) {
  const auto lie_together = [&](const Minimum& a, const Minimum& b) {
    for (std::size_t k = 0; k < a.x.size(); ++k) {
      const bool determined = covariance.state[k] == Determination::determined;
      if (determined && std::abs(a.x[k] - b.x[k]) > 5 * covariance.error(k)) return false;
    }
    return true;
  };
  std::vector<DistinctMinimum> twins;
  for (std::size_t i = 0; i < ends.size(); ++i) {
    const Minimum& end = ends[i];
    if (end.status != Status::converged || !near_in_chi2(best, end) || !predict_the_same(best, end)) continue;
    if (lie_together(best, end)) continue;
    const auto twin = std::find_if(twins.begin(), twins.end(), [&](const DistinctMinimum& known) {
      return lie_together(ends[known.first], end);
    });
    if (twin != twins.end()) {
      ++twin->count;
    } else if (twins.size() < 7) {
      twins.push_back({i, 1, i});
    }
  }
  return twins;
}

}  // namespace rapidiff::inference
