#include "job/parameters/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace rapidiff::job {

using inference::Determination;

Estimate::Estimate(const ParameterMap& map)
    : values(map.initial()),
      state(values.size(), Determination::no_effect),
      error(values.size(), std::numeric_limits<double>::quiet_NaN()),
      covariance(values.size() * values.size(), 0.0) {}

// The fit's result is x + R (change of its inputs), and its own error is independent of all earlier ones.
void Estimate::add(const FittedGroup& fit) {
  const std::vector<std::size_t>& own = fit.group.unknowns;
  const std::vector<std::size_t>& inputs = fit.group.inputs;
  const std::size_t n = values.size();
  const auto carried = [&](std::size_t k, std::size_t other) {
    double sum = 0;
    for (std::size_t j = 0; j < inputs.size(); ++j) {
      sum += fit.response[k * inputs.size() + j] * covariance[inputs[j] * n + other];
    }
    return sum;
  };
  const auto set = [&](std::size_t a, std::size_t b, double value) {
    covariance[a * n + b] = covariance[b * n + a] = value;
  };
  scatter(fit.minima.front().x, own, values);
  for (std::size_t k = 0; k < own.size(); ++k) {
    state[own[k]] = fit.covariance.state[k];
    if (state[own[k]] == Determination::determined) error[own[k]] = fit.covariance.error(k);
    for (std::size_t other = 0; other < n; ++other) set(own[k], other, carried(k, other));
  }
  for (std::size_t k = 0; k < own.size(); ++k) {
    for (std::size_t l = 0; l <= k; ++l) set(own[k], own[l], fit.covariance(k, l) + carried(k, own[l]));
  }
}

double Estimate::between(const Slot& a, const Slot& b, const SlotValues& at) const {
  double sum = 0;
  for (std::size_t j = 0; j < a.depends.size(); ++j) {
    for (std::size_t k = 0; k < b.depends.size(); ++k) {
      sum += at.gradient(a)[j] * covariance[a.depends[j] * values.size() + b.depends[k]] * at.gradient(b)[k];
    }
  }
  return sum;
}

double Estimate::error_of(const Slot& slot, const SlotValues& at) const {
  return lacks_error(slot) ? std::numeric_limits<double>::quiet_NaN()
                           : std::sqrt(std::max(between(slot, slot, at), 0.0));
}

std::vector<double> Estimate::among(const ParameterMap& map, std::span<const std::size_t> slots,
                                    const SlotValues& at) const {
  const std::size_t n = slots.size();
  std::vector<double> matrix(n * n);
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t k = 0; k <= j; ++k) {
      matrix[j * n + k] = matrix[k * n + j] = between(map.slots()[slots[j]], map.slots()[slots[k]], at);
    }
  }
  return matrix;
}

bool Estimate::lacks_error(const Slot& slot) const {
  return std::any_of(slot.depends.begin(), slot.depends.end(), [&](std::size_t u) {
    return state[u] == Determination::no_effect || state[u] == Determination::singular;
  });
}

}  // namespace rapidiff::job
