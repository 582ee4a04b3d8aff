#include <algorithm>
#include <boost/math/distributions/normal.hpp>
#include <cmath>
#include <numeric>

#include "inference/linearisation.hpp"
#include "rapidiff/inference/samples.hpp"

namespace rapidiff::inference {
namespace {

/// Replaces each value by the normal quantile of its rank. Ties, from refused steps, share their mean rank.
std::vector<double> normal_scores(std::span<const double> values) {
  using InDouble = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  const boost::math::normal_distribution<double, InDouble> normal;
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return values[a] < values[b]; });
  std::vector<double> scores(values.size());
  for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
    while (end < order.size() && values[order[end]] == values[order[first]]) ++end;
    const double rank = static_cast<double>(first + 1 + end) / 2;
    const double score = quantile(normal, (rank - 0.375) / (static_cast<double>(values.size()) + 0.25));
    for (std::size_t i = first; i < end; ++i) scores[order[i]] = score;
  }
  return scores;
}

/// The variances within and between pieces of equal length.
class Pieces {
 public:
  Pieces(std::vector<double> values, std::size_t length) : centred_(std::move(values)), length_(length) {
    std::vector<double> means;
    for (auto first = centred_.begin(); first != centred_.end();
         first += static_cast<std::ptrdiff_t>(length)) {
      const std::span<double> piece(first, length);
      means.push_back(std::accumulate(piece.begin(), piece.end(), 0.0) / static_cast<double>(length));
      for (double& value : piece) value -= means.back();
    }
    within_ = autocovariance(0) * static_cast<double>(length) / static_cast<double>(length - 1);
    total_ = autocovariance(0) + std::pow(spread_of(means).deviation, 2);
  }

  [[nodiscard]] double r_hat() const { return total_ == 0 ? 1 : std::sqrt(total_ / within_); }

  /// Sums the autocorrelations in pairs while these stay positive and falling (Geyer).
  [[nodiscard]] double effective_size() const {
    const auto size = static_cast<double>(centred_.size());
    if (total_ == 0) return size;
    const auto correlation = [&](std::size_t lag) { return 1 - (within_ - autocovariance(lag)) / total_; };
    double time = -1;
    double pair = HUGE_VAL;
    for (std::size_t lag = 0; lag + 1 < length_; lag += 2) {
      pair = std::min(pair, correlation(lag) + correlation(lag + 1));
      if (pair <= 0) break;
      time += 2 * pair;
    }
    return size / std::max(time, 1.0);
  }

 private:
  [[nodiscard]] double autocovariance(std::size_t lag) const {
    double sum = 0;
    for (std::size_t first = 0; first < centred_.size(); first += length_) {
      const auto piece = std::span(centred_).subspan(first, length_);
      sum += dot(piece.subspan(lag), piece);
    }
    return sum / static_cast<double>(centred_.size());
  }

  std::vector<double> centred_;
  std::size_t length_;
  double within_, total_;
};

}  // namespace

ChainDiagnostics diagnose_chains(std::span<const double> draws, std::size_t chains) {
  const std::size_t length = draws.size() / chains;
  const std::size_t half = length / 2;
  if (half < 2) return {HUGE_VAL, static_cast<double>(chains)};
  std::vector<double> values;
  for (std::size_t chain = 0; chain < chains; ++chain) {
    const auto even_part = draws.subspan(chain * length + length % 2, 2 * half);
    values.insert(values.end(), even_part.begin(), even_part.end());
  }
  const Pieces bulk(normal_scores(values), half);
  // Distances from the median show chains that share a centre but differ in width.
  const double median = spread_of(values).quantiles[1];
  for (double& value : values) value = std::abs(value - median);
  return {std::max(bulk.r_hat(), Pieces(normal_scores(values), half).r_hat()), bulk.effective_size()};
}

}  // namespace rapidiff::inference
