#include "physics/evolution/grid_validity.hpp"

#include <algorithm>
#include <optional>

namespace rapidiff::physics {
namespace {

/// An end of its range that a parameter cannot reach, such as T = 0. Its distance from there sets its scale.
std::optional<double> singular_end(const Range& range) {
  if (std::isfinite(range.min) && !range.min_allowed) return range.min;
  if (std::isfinite(range.max) && !range.max_allowed) return range.max;
  return {};
}

Interval box_about(const Freedom& freedom, double centre) {
  // A parameter with a bounded range is a rapidity; of the user's own, nothing is known.
  const double room = std::isfinite(freedom.range.max) ? 1 : freedom.size(centre) / 2;
  Interval box{centre - room, centre + room};
  if (const std::optional<double> end = singular_end(freedom.range)) {
    const auto [lo, hi] = std::minmax({*end + (centre - *end) / 2, *end + (centre - *end) * 2});
    box = {lo, hi};
  }
  return {std::max(box.lo, freedom.range.min), std::min(box.hi, freedom.range.max)};
}

}  // namespace

GridValidity::GridValidity(Freedoms varied, const Parameters& centre)
    : varied_(std::move(varied)), lowest_(centre), highest_(centre) {
  for (const Freedom& freedom : varied_) {
    const Interval box = box_about(freedom, centre[freedom.id]);
    lowest_[freedom.id] = box.lo;
    highest_[freedom.id] = box.hi;
  }
}

double nearest_centre(const Freedom& freedom, double origin, double value) {
  constexpr int most_steps = 64;
  const double Interval::*side = value > origin ? &Interval::hi : &Interval::lo;
  double centre = origin;
  for (int step = 0; step < most_steps; ++step) {
    const double next = box_about(freedom, centre).*side;
    if (!(std::abs(value - next) < std::abs(value - centre))) return centre;
    centre = next;
  }
  return value;
}

bool GridValidity::contains(const Parameters& p) const {
  return std::all_of(varied_.begin(), varied_.end(), [&](const Freedom& each) {
    return p[each.id] >= lowest_[each.id] && p[each.id] <= highest_[each.id];
  });
}

// The edge of a plateau is a quarter of a unit wide, and each probe must overlap the next.
std::vector<Parameters> GridValidity::probes() const {
  constexpr std::size_t most_probes = 100;
  std::vector<Parameters> points{lowest_};
  for (const auto& [id, range, bounds, origin] : varied_) {
    const std::size_t count = std::min<std::size_t>(singular_end(range) ? 5 : 9, most_probes / points.size());
    std::vector<Parameters> spread;
    for (std::size_t k = 0; k < count; ++k) {
      for (Parameters point : points) {
        point[id] = std::lerp(lowest_[id], highest_[id], count == 1 ? 0.5 : k / (count - 1.0));
        spread.push_back(point);
      }
    }
    points = std::move(spread);
  }
  return points;
}

}  // namespace rapidiff::physics
