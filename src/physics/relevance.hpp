#pragma once

#include <vector>

#include "physics/source_spec.hpp"

namespace rapidiff::physics {

/// The parameters, by the source's names and without N, that its yields depend on.
/// `p` may hold NaN for a parameter that is varied.
[[nodiscard]] std::vector<Parameter> source_dependencies(const SourceSpec& spec, const Parameters& p);

}  // namespace rapidiff::physics
