#pragma once

// What can set the two nuclei of a collision apart.

#include <array>
#include <vector>

#include "physics/freedom.hpp"

namespace rapidiff::physics {

/// The rows of the thicknesses and of qg_forward, which will be numbered from `first`.
[[nodiscard]] std::vector<ParameterInfo> nuclear_parameters(Parameter first);

[[nodiscard]] Parameter forward_share();

/// Indexes what the two nuclei each have.
enum Nucleus { projectile, target };

[[nodiscard]] Parameter thickness_of(Nucleus nucleus);

/// The parameters from which a source reads the thickness of each nucleus.
struct Thicknesses {
  Thicknesses(const Parameters& values, const Freedoms& varied);

  /// Two that vary as one are read as one, so that its derivative keeps the symmetry.
  std::array<Parameter, 2> ids{thickness_of(projectile), thickness_of(target)};
  bool equal = false;  ///< at all values of the varied parameters
};

}  // namespace rapidiff::physics
