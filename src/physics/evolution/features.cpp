#include "physics/evolution/features.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "rapidiff/numerics/panel_grid.hpp"

namespace rapidiff::physics {
namespace {

double rounding_at(double x) { return 2e-13 * std::max(1.0, std::abs(x)); }

/// Where each of `before` is now: at the same place in the list if none has come or gone, else at the
/// nearest.
std::vector<double> new_places(const Features& before, const Features& now) {
  std::vector<double> places;
  for (std::size_t k = 0; k < before.size(); ++k) {
    const auto is_nearer = [x = before[k].x](const Feature& a, const Feature& b) {
      return std::abs(a.x - x) < std::abs(b.x - x);
    };
    places.push_back(now.size() == before.size() ? now[k].x
                     : now.empty()               ? before[k].x
                                                 : std::min_element(now.begin(), now.end(), is_nearer)->x);
  }
  return places;
}

}  // namespace

Features features_of(const numerics::GridSampler& function, const Landmarks& landmarks, Formula::Axis axis) {
  Features features;
  for (std::size_t k = 0; k < landmarks.size(); ++k) {
    if (landmarks[k].broad) continue;
    const double x = landmarks[k].x;
    // The coarsest meshes have about three nodes within this distance.
    const double radius = axis == Formula::Axis::y ? 0.5 : 0.3 * x;
    std::vector<double> near{std::max(x - radius, k > 0 ? landmarks[k - 1].x : -HUGE_VAL),
                             std::min(x + radius, k + 1 < landmarks.size() ? landmarks[k + 1].x : HUGE_VAL)};
    insert_edge(near, x);
    std::vector<double> edges = near[0] < near[1] ? numerics::resolve(function, near, 1e-5) : near;
    const auto is_narrow = [&](double lo, double hi) { return hi - lo < radius / 3; };
    if (edges == near || std::adjacent_find(edges.begin(), edges.end(), is_narrow) == edges.end())
      edges.clear();
    if (landmarks[k].singular || !edges.empty())
      features.push_back({.x = x, .singular = landmarks[k].singular, .edges = std::move(edges)});
  }
  return features;
}

Features in_h(Features features, double mass) {
  for (Feature& feature : features) {
    feature.x = std::asinh(feature.x / mass);
    for (double& edge : feature.edges) edge = std::asinh(edge / mass);
  }
  return features;
}

Features merged(Features features, const Features& more) {
  features.insert(features.end(), more.begin(), more.end());
  std::stable_sort(features.begin(), features.end(),
                   [](const Feature& a, const Feature& b) { return a.x < b.x; });
  return features;
}

void insert_edge(std::vector<double>& edges, double x) {
  const auto above = std::lower_bound(edges.begin(), edges.end(), x);
  if (above == edges.begin() || above == edges.end()) return;
  if (std::min(*above - x, x - *(above - 1)) > rounding_at(x)) edges.insert(above, x);
}

void add_features(std::vector<double>& edges, const Features& features) {
  for (const Feature& feature : features) {
    for (const double offset : {0.0, -feature.wall, feature.wall}) insert_edge(edges, feature.x + offset);
    for (std::size_t i = 1; i < feature.edges.size(); ++i) {
      const Interval panel{feature.edges[i - 1], feature.edges[i]};
      const auto above = std::lower_bound(edges.begin(), edges.end(), panel.centre());
      if (above == edges.begin() || above == edges.end() || *above - *(above - 1) < 1.5 * panel.width())
        continue;
      insert_edge(edges, panel.lo);
      insert_edge(edges, panel.hi);
    }
  }
}

void grade_towards(std::vector<double>& edges, double x, double width, double ratio) {
  for (const double side : {-1, 1}) {
    // An edge that is nearer than `width` does not end the grading, since the panel beyond it may be wide.
    const auto above = std::lower_bound(edges.begin(), edges.end(), x + side * width);
    if (above == edges.begin() || above == edges.end()) continue;
    double outer = std::abs((side > 0 ? *above : *(above - 1)) - x);
    const double inner = std::abs((side > 0 ? *(above - 1) : *above) - x);
    while (outer > std::max(width, 1.01 * ratio * inner)) insert_edge(edges, x + side * (outer /= ratio));
  }
}

void extend(std::vector<double>& edges, Interval range, double width) {
  constexpr double even_within = 60;  // the widest Bjorken flow and its tails
  const auto beyond = [&](double from, double to) {
    std::vector<double> added{from};
    if (std::min(to, even_within) > from + rounding_at(from))
      added = numerics::limit_width(std::array{from, std::min(to, even_within)}, width);
    while (to > added.back() + rounding_at(to)) added.push_back(std::min(1.25 * added.back(), to));
    added.erase(added.begin());
    return added;
  };
  for (const double edge : beyond(edges.back(), range.hi)) edges.push_back(edge);
  for (const double edge : beyond(-edges.front(), -range.lo)) edges.insert(edges.begin(), -edge);
}

Anchors::Anchors(Finder find, const Parameters& p, const Freedoms& varied) : find_(std::move(find)) {
  if (!varied.empty()) features_ = find_(p);
  if (features_.empty()) return;
  for (const Freedom& freedom : varied) {
    const std::vector<double> places = new_places(features_, find_(freedom.stepped_inwards(p, 1e-5)));
    const auto stays = [](double place, const Feature& feature) {
      return std::abs(place - feature.x) < 100 * rounding_at(place);
    };
    if (!std::equal(places.begin(), places.end(), features_.begin(), stays)) moving_.push_back(freedom);
  }
}

std::vector<double> Anchors::moved(std::vector<double> edges, const Parameters& p) const {
  if (moving_.empty()) return edges;
  const Features now = find_(p);
  const std::vector<double> places = new_places(features_, now);
  std::vector<double> from{edges.front()};
  std::vector<double> to = from;
  for (std::size_t k = 0; k < places.size(); ++k) {
    const auto in_order = [&](double last, double x) { return x > last + 1e-9 && x < edges.back() - 1e-9; };
    if (!in_order(from.back(), features_[k].x) || !in_order(to.back(), places[k])) continue;
    from.push_back(features_[k].x);
    to.push_back(places[k]);
  }
  from.push_back(edges.back());
  to.push_back(edges.back());

  std::vector<double> stretched{edges.front(), edges.back()};
  insert_edge(stretched, 0);  // the bins are summed from the two ends towards it
  for (const double edge : edges) {
    const std::size_t k = std::upper_bound(from.begin() + 1, from.end() - 1, edge) - from.begin();
    insert_edge(stretched, std::lerp(to[k - 1], to[k], (edge - from[k - 1]) / (from[k] - from[k - 1])));
  }
  add_features(stretched, now);
  return stretched;
}

std::vector<double> mirrored(std::span<const double> edges) {
  std::vector<double> both(edges.rbegin(), edges.rend() - 1);
  for (double& edge : both) edge = -edge;
  both.insert(both.end(), edges.begin(), edges.end());
  return both;
}

}  // namespace rapidiff::physics
