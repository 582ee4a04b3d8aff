#pragma once

// Where a bin lies in the laboratory, and in the centre-of-mass frame.

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <cmath>

#include "rapidiff/physics/bin.hpp"

namespace rapidiff::physics {

/// The ranges of eta or y, with the projectile towards positive values, whose mean the bin is.
[[nodiscard]] inline boost::container::static_vector<Interval, 2> laboratory_ranges(const Bin& bin) {
  const Interval mirrored{-bin.rapidity.hi, -bin.rapidity.lo};
  if (bin.orientation == Orientation::both) return {bin.rapidity, mirrored};
  return {bin.orientation == Orientation::forward ? bin.rapidity : mirrored};
}

/// The largest |y| of a particle in the bin. At any eta, a slow one is at rest in the laboratory.
[[nodiscard]] inline double farthest_rapidity(const Bin& bin) {
  double farthest = uses_eta(bin.observable) ? std::abs(bin.y_shift) : 0;
  for (const auto& [lo, hi] : laboratory_ranges(bin))
    farthest = std::max({farthest, bin.y_shift - lo, hi - bin.y_shift});
  return farthest;
}

}  // namespace rapidiff::physics
