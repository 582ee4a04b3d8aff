#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "rapidiff/physics/bin.hpp"
#include "rapidiff/physics/parameters.hpp"

namespace rapidiff::physics {

/// A parameter that changes between evaluations.
struct Freedom {
  Parameter id;
  Range range;
  Interval bounds{-HUGE_VAL, HUGE_VAL};
  Parameter origin = id;  ///< see SourceParameters; freedoms with one origin always have one value

  /// A change that is large for this parameter. One that passes through 0 has no size of its own there.
  [[nodiscard]] double size(double value) const {
    const double least = bounds.width() > 0 ? std::min(0.3, bounds.width() / 10) : 0.3;
    return std::max(std::abs(value), range.contains(0) ? least : 0.0);
  }

  /// `p` with this parameter moved by `share` of its size, if that keeps it within its range and bounds.
  [[nodiscard]] Parameters stepped(Parameters p, double share) const {
    const double value = p[id] + share * size(p[id]);
    const bool bounded = p[id] >= bounds.lo && p[id] <= bounds.hi && bounds.width() > 1e-3 * size(p[id]);
    if (range.contains(value) && (!bounded || (value >= bounds.lo && value <= bounds.hi))) p[id] = value;
    return p;
  }

  /// A step for a one-sided difference: upwards if there is room.
  [[nodiscard]] Parameters stepped_inwards(const Parameters& p, double share) const {
    const Parameters above = stepped(p, share);
    return above[id] != p[id] ? above : stepped(p, -share);
  }
};

using Freedoms = std::vector<Freedom>;

/// The place of `id`, or the size of the list.
[[nodiscard]] inline std::size_t position(std::span<const Freedom> list, Parameter id) {
  return std::find_if(list.begin(), list.end(), [id](const Freedom& each) { return each.id == id; }) -
         list.begin();
}

[[nodiscard]] inline bool contains(std::span<const Freedom> list, Parameter id) {
  return position(list, id) < list.size();
}

/// `list`, followed by what else is in `more`.
[[nodiscard]] inline Freedoms joined(Freedoms list, std::span<const Freedom> more) {
  for (const Freedom& freedom : more) {
    if (!contains(list, freedom.id)) list.push_back(freedom);
  }
  return list;
}

[[nodiscard]] inline bool agree(std::span<const Freedom> list, const Parameters& a, const Parameters& b) {
  return std::all_of(list.begin(), list.end(), [&](const Freedom& each) { return a[each.id] == b[each.id]; });
}

/// The derivative of what values(p, row) writes, good to about 9 digits. `scratch` is as long as `out`.
/// Where the values fail on one side, the difference is one-sided.
template <class Values>
void central_difference(const Freedom& by, const Parameters& p, Values& values, std::span<double> out,
                        std::span<double> scratch) {
  constexpr double share = 1e-5;
  const auto side = [&](double step, std::span<double> row) {
    const Parameters moved = by.stepped(p, step);
    values(moved, row);
    if (row.empty() || !std::isnan(row.front())) return moved[by.id];
    values(p, row);
    return p[by.id];
  };
  const double width = side(share, out) - side(-share, scratch);
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = (out[i] - scratch[i]) / width;
}

/// The same from one side, good to about 6 digits. `here` is what values() wrote at p.
template <class Values>
void forward_difference(const Freedom& by, const Parameters& p, const Values& values,
                        std::span<const double> here, std::span<double> out) {
  const Parameters moved = by.stepped_inwards(p, 2e-7);
  values(moved, out);
  const double per_step = 1 / (moved[by.id] - p[by.id]);
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = (out[i] - here[i]) * per_step;
}

}  // namespace rapidiff::physics
