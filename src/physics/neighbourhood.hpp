#pragma once

#include <vector>

#include "physics/source_spec.hpp"

namespace rapidiff::physics {

/// The parameters near a point, for which one quadrature serves. Only those that the spec varies have room.
class Neighbourhood {
 public:
  Neighbourhood(const SourceSpec& spec, const Parameters& centre);

  [[nodiscard]] bool contains(const Parameters& p) const;
  [[nodiscard]] const Parameters& lowest() const { return lowest_; }
  [[nodiscard]] const Parameters& highest() const { return highest_; }
  /// Points spread over the parameters that shape f_eq in y.
  [[nodiscard]] std::vector<Parameters> probes() const;

 private:
  std::vector<Parameter> varied_;
  Parameters lowest_, highest_;
};

}  // namespace rapidiff::physics
