#pragma once

#include <vector>

#include "physics/freedom.hpp"

namespace rapidiff::physics {

/// A box of parameters about a point, within which one grid is to stay accurate.
class GridValidity {
 public:
  GridValidity(Freedoms varied, const Parameters& centre);

  [[nodiscard]] bool contains(const Parameters& p) const;
  /// Points spread over the box.
  [[nodiscard]] std::vector<Parameters> probes() const;

 private:
  Freedoms varied_;
  Parameters lowest_, highest_;
};

/// Of the centres of the chain of boxes that starts at `origin`, each centred on the edge of the last, the
/// one nearest to `value`. Very far out it is `value` itself.
[[nodiscard]] double nearest_centre(const Freedom& freedom, double origin, double value);

}  // namespace rapidiff::physics
