#include "rapidiff/inference/samples.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rapidiff::inference {

std::vector<double> Samples::column(std::size_t parameter) const {
  std::vector<double> values(size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = x[i * parameters + parameter];
  return values;
}

double Samples::share_of(std::size_t a_minimum) const {
  return static_cast<double>(std::count(minimum.begin(), minimum.end(), a_minimum)) /
         static_cast<double>(size());
}

Spread spread_of(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const auto count = static_cast<double>(values.size());
  Spread spread{.mean = std::accumulate(values.begin(), values.end(), 0.0) / count};
  double squares = 0;
  for (const double value : values) squares += std::pow(value - spread.mean, 2);
  spread.deviation = std::sqrt(squares / std::max(count - 1, 1.0));
  constexpr std::array<double, 3> shares{0.15865525393145707, 0.5, 0.8413447460685429};
  for (std::size_t q = 0; q < shares.size(); ++q) {
    const double position = shares[q] * (count - 1);
    const auto below = static_cast<std::size_t>(position);
    const double above = values.at(std::min(below + 1, values.size() - 1));
    spread.quantiles[q] = std::lerp(values[below], above, position - std::floor(position));
  }
  return spread;
}

}  // namespace rapidiff::inference
