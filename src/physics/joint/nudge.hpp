#pragma once

#include <algorithm>
#include <cmath>

#include "rapidiff/physics/parameters.hpp"

namespace rapidiff::physics {

/// `p` with one parameter moved by `share` of its size, inside its range, for a finite difference.
[[nodiscard]] inline Parameters nudged(Parameters p, Parameter id, double share) {
  const Range range = info(id).range;
  const double step = share * std::max(std::abs(p[id]), range.contains(0) ? 0.3 : 0.0);
  p[id] += range.contains(p[id] + step) ? step : -step;
  return p;
}

}  // namespace rapidiff::physics
