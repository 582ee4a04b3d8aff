#include "physics/tabulation.hpp"

#include <utility>

namespace rapidiff::physics {

Tabulation::Tabulation(std::size_t points, Freedoms by, Fill fill)
    : points_(points),
      by_(std::move(by)),
      fill_(std::move(fill)),
      rows_((by_.size() + 1) * points),
      at_(by_.size()) {}

Tabulation Tabulation::by_differences(std::size_t points, const Freedoms& by, Fill values) {
  return {points, by,
          [by, values = std::move(values), scratch = numerics::Array(points)](
              const Parameters& p, std::span<double> rows) mutable {
            const std::size_t n = scratch.size();
            values(p, rows.first(n));
            for (std::size_t k = 0; (k + 1) * n < rows.size(); ++k)
              central_difference(by[k], p, values, rows.subspan((k + 1) * n, n), scratch);
          }};
}

Tabulation Tabulation::by_forward_differences(std::size_t points, const Freedoms& by, Fill values) {
  return {points, by, [points, by, values = std::move(values)](const Parameters& p, std::span<double> rows) {
            values(p, rows.first(points));
            for (std::size_t k = 0; (k + 1) * points < rows.size(); ++k)
              forward_difference(by[k], p, values, rows.first(points),
                                 rows.subspan((k + 1) * points, points));
          }};
}

bool Tabulation::update(const Parameters& p, bool derivatives) {
  for (std::size_t k = 0; k < by_.size(); ++k) {
    if (std::exchange(at_[k], p[by_[k].id]) != p[by_[k].id]) content_ = Content::nothing;
  }
  const Content wanted = derivatives && !by_.empty() ? Content::derivatives : Content::values;
  if (content_ >= wanted) return false;
  if (points_ > 0) fill_(p, std::span(rows_).first(derivatives ? rows_.size() : points_));
  content_ = wanted;
  return true;
}

std::span<const double> Tabulation::derivative(Parameter id) const {
  const std::size_t k = position(by_, id);
  return k < by_.size() ? rows().subspan((k + 1) * points_, points_) : std::span<const double>();
}

}  // namespace rapidiff::physics
