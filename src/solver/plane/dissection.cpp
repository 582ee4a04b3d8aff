#include "solver/plane/dissection.hpp"

#include <algorithm>

#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::solver::plane {
namespace {

/// The elements lo <= e < hi of the `all` that an axis has.
struct ElementRange {
  std::size_t lo, hi, all;

  [[nodiscard]] std::size_t size() const { return hi - lo; }
  [[nodiscard]] ElementRange lower_half() const { return {lo, (lo + hi) / 2, all}; }
  [[nodiscard]] ElementRange upper_half() const { return {(lo + hi) / 2, hi, all}; }
  /// Whether an element outside the range also has this function of the axis.
  [[nodiscard]] bool shares(std::size_t function, std::size_t order) const {
    return (lo > 0 && function == lo * order) || (hi < all && function == hi * order);
  }
};

struct Dissector {
  std::size_t order;
  std::size_t stride;
  std::vector<Front> fronts{};

  /// Adds the front of a rectangle after those of its parts, and returns its number.
  std::size_t add(ElementRange x, ElementRange y) {
    Front front{x.lo, y.lo, x.size() * y.size(), {}, {}, 0, {}};
    if (front.elements > 1) {
      front.halves = x.size() >= y.size() ? std::vector{add(x.lower_half(), y), add(x.upper_half(), y)}
                                          : std::vector{add(x, y.lower_half()), add(x, y.upper_half())};
    }
    const std::vector<int> members = members_of(front);
    const auto key = [&](int unknown) {
      return std::pair(x.shares(unknown / stride, order) || y.shares(unknown % stride, order), unknown);
    };
    std::vector<std::pair<bool, int>> sorted(members.size());
    std::ranges::transform(members, sorted.begin(), key);
    std::ranges::sort(sorted);
    sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
    for (const auto& [is_outer, unknown] : sorted) {
      front.unknowns.push_back(unknown);
      front.inner += is_outer ? 0 : 1;
    }
    for (const int unknown : members)
      front.places.push_back(
          static_cast<int>(std::ranges::lower_bound(sorted, key(unknown)) - sorted.begin()));
    fronts.push_back(std::move(front));
    return fronts.size() - 1;
  }

  [[nodiscard]] std::vector<int> members_of(const Front& front) const {
    std::vector<int> members;
    for (const std::size_t half : front.halves) {
      const std::vector<int>& unknowns = fronts[half].unknowns;
      members.insert(members.end(), unknowns.begin() + fronts[half].inner, unknowns.end());
    }
    for (std::size_t a = 0; front.halves.empty() && a <= order; ++a) {
      for (std::size_t b = 0; b <= order; ++b)
        members.push_back(static_cast<int>((front.ex * order + a) * stride + front.ey * order + b));
    }
    return members;
  }
};

}  // namespace

std::vector<Front> dissect(std::size_t x_elements, std::size_t y_elements, std::size_t order) {
  Dissector dissector{order, numerics::padded(y_elements * order + 1)};
  dissector.add({0, x_elements, x_elements}, {0, y_elements, y_elements});
  return std::move(dissector.fronts);
}

}  // namespace rapidiff::solver::plane
