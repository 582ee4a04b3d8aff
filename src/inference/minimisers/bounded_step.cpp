#include "inference/minimisers/bounded_step.hpp"

#include <algorithm>

#include "inference/dense.hpp"

namespace rapidiff::inference {

BoundedStep::BoundedStep(const Bounds& bounds)
    : bounds_(bounds), held_(bounds.size()), matrix_(bounds.size() * bounds.size()), move_(bounds.size()) {
  free_.reserve(bounds.size());
}

bool BoundedStep::solve(std::span<const double> x, std::span<const double> g, std::span<const double> A,
                        std::span<const double> damping, std::span<double> end) {
  const Model model{x, g, A, damping};
  std::copy(x.begin(), x.end(), end.begin());
  for (std::size_t k = 0; k < x.size(); ++k) held_[k] = pushes_outwards(k, x[k], g[k]);
  // Every pass lowers the model, so the limit, which guards against cycles from rounding, still leaves a
  // step.
  for (std::size_t pass = 0; pass < 3 * x.size() + 3; ++pass) {
    if (!solve_free(model, end)) return false;
    if (!advance_until_blocked(end) && !release_one(model, end)) break;
  }
  return true;
}

double BoundedStep::slope(const Model& model, std::span<const double> end, std::size_t k) const {
  const std::size_t n = end.size();
  double sum = model.g[k] + model.damping[k] * (end[k] - model.x[k]);
  for (std::size_t j = 0; j < n; ++j) sum += model.A[k * n + j] * (end[j] - model.x[j]);
  return sum;
}

bool BoundedStep::pushes_outwards(std::size_t k, double value, double slope) const {
  return (value <= bounds_.lower[k] && slope >= 0) || (value >= bounds_.upper[k] && slope <= 0);
}

bool BoundedStep::solve_free(const Model& model, std::span<const double> end) {
  const std::size_t n = end.size();
  free_.clear();
  for (std::size_t k = 0; k < n; ++k) {
    if (!held_[k]) free_.push_back(k);
  }
  const std::size_t m = free_.size();
  for (std::size_t a = 0; a < m; ++a) {
    for (std::size_t b = 0; b < m; ++b) matrix_[a * m + b] = model.A[free_[a] * n + free_[b]];
    matrix_[a * m + a] += model.damping[free_[a]];
    move_[a] = -slope(model, end, free_[a]);
  }
  if (!cholesky(matrix_, m)) return false;
  solve_factored(matrix_, std::span(move_).first(m));
  return true;
}

bool BoundedStep::advance_until_blocked(std::span<double> end) {
  const auto bound_ahead = [&](std::size_t a) {
    return (move_[a] < 0 ? bounds_.lower : bounds_.upper)[free_[a]];
  };
  double share = 1;
  std::size_t blocked = free_.size();
  for (std::size_t a = 0; a < free_.size(); ++a) {
    if (move_[a] == 0) continue;
    const double room = (bound_ahead(a) - end[free_[a]]) / move_[a];
    if (room < share) {
      share = room;
      blocked = a;
    }
  }
  for (std::size_t a = 0; a < free_.size(); ++a) {
    const std::size_t k = free_[a];
    end[k] = std::clamp(end[k] + share * move_[a], bounds_.lower[k], bounds_.upper[k]);
  }
  if (blocked == free_.size()) return false;
  end[free_[blocked]] = bound_ahead(blocked);
  held_[free_[blocked]] = true;
  return true;
}

bool BoundedStep::release_one(const Model& model, std::span<const double> end) {
  for (std::size_t k = 0; k < end.size(); ++k) {
    if (held_[k] && !pushes_outwards(k, end[k], slope(model, end, k))) {
      held_[k] = false;
      return true;
    }
  }
  return false;
}

}  // namespace rapidiff::inference
