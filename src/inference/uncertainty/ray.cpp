#include "inference/uncertainty/ray.hpp"

#include <algorithm>
#include <array>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <utility>

namespace rapidiff::inference {

Ray::Ray(const Problem& problem, const Minimum& origin, double best_chi2, std::vector<std::size_t> held,
         std::vector<double> direction)
    : problem_(problem.clone()),
      bounds_(problem.bounds()),
      best_chi2_(best_chi2),
      held_(std::move(held)),
      direction_(std::move(direction)),
      points_{{0, origin.x, origin.chi2 - best_chi2}} {}

double Ray::length() const {
  double longest = 0;
  for (const std::size_t k : held_) {
    if (direction_[k] == 0) continue;
    const double bound = direction_[k] < 0 ? bounds_.lower[k] : bounds_.upper[k];
    longest = std::max(longest, (bound - points_.front().x[k]) / direction_[k]);
  }
  // A little further, so that rounding cannot leave the last point short of the bound.
  return longest * (1 + 1e-9);
}

/// On the polynomial through `known`; from a single point, along the ray's direction.
std::vector<double> Ray::guess_at(double t, std::span<const Point> known) const {
  const Point& last = known.back();
  std::vector<double> guess = last.x;
  if (known.size() == 1) {
    for (std::size_t k = 0; k < guess.size(); ++k) guess[k] += (t - last.t) * direction_[k];
    return guess;
  }
  for (const Point& point : known) {
    double weight = 1;
    for (const Point& other : known) weight *= other.t == point.t ? 1 : (t - other.t) / (point.t - other.t);
    for (std::size_t k = 0; k < guess.size(); ++k) guess[k] += weight * (point.x[k] - last.x[k]);
  }
  return guess;
}

/// The free parameters start at the guess, or at the last of `known` if chi2 is not finite there.
Ray::Point Ray::solve_at(double t, std::span<const Point> known) {
  for (const std::size_t k : held_) {
    problem_.hold(k,
                  std::clamp(points_.front().x[k] + t * direction_[k], bounds_.lower[k], bounds_.upper[k]));
  }
  Minimum end = minimise_from_guess(problem_, guess_at(t, known));
  if (end.status == Status::failed) end = minimise(problem_, known.back().x);
  return {t, end.x, end.chi2 - best_chi2_, end.status == Status::converged};
}

void Ray::walk(double top, double pace) {
  const double end = length();
  const double floor = points_.front().rise;
  const auto height = [floor](const Point& point) { return std::sqrt(std::max(point.rise - floor, 0.0)); };
  double step = pace;
  int retreats = 0;
  while (points_.back().t < end && points_.back().rise <= top) {
    if (points_.size() > 150) {
      converged_ = false;
      return;
    }
    const Point& last = points_.back();
    step = std::min(step, end - last.t);
    Point next = solve_at(step < end - last.t ? last.t + step : end,
                          std::span(points_).last(std::min<std::size_t>(points_.size(), 3)));
    const double climb = std::abs(height(next) - height(last));
    // A long step could land in another valley. The retreats are counted because chi2 may also jump.
    if (climb > 2.5 * pace && ++retreats <= 16) {
      step *= std::max(pace / climb, 0.1);
      continue;
    }
    step *= std::clamp(pace / climb, 0.5, 2.0);
    converged_ = converged_ && next.converged;
    points_.push_back(std::move(next));
  }
}

Ray::Crossing Ray::crossing(double level) {
  const auto within = [level](const Point& point) { return point.rise <= level; };
  const auto beyond = std::find_if(points_.rbegin(), points_.rend(), within).base();
  const bool has_gap = !std::all_of(points_.begin(), beyond, within);
  const Point& inner = *(beyond - 1);
  if (beyond == points_.end()) return {inner.x, true, has_gap};

  // sqrt(rise) is nearly linear in t. The cap keeps an infinite chi2 from the root finder.
  const auto miss = [level](const Point& point) {
    const double difference = std::sqrt(std::clamp(point.rise, 0.0, 1e4)) - std::sqrt(level);
    return std::abs(difference) < 2e-5 ? 0 : difference;
  };
  Point closest = std::abs(miss(inner)) < std::abs(miss(*beyond)) ? inner : *beyond;
  const std::array bracket{*beyond, inner};
  const auto try_at = [&](double t) {
    const Point point = solve_at(t, bracket);
    if (std::abs(miss(point)) <= std::abs(miss(closest))) closest = point;
    return miss(point);
  };
  std::uintmax_t iterations = 30;
  boost::math::tools::toms748_solve(try_at, inner.t, beyond->t, miss(inner), miss(*beyond),
                                    boost::math::tools::eps_tolerance<double>(20), iterations);
  converged_ = converged_ && closest.converged && std::abs(miss(closest)) < 0.01;
  return {closest.x, false, has_gap};
}

}  // namespace rapidiff::inference
