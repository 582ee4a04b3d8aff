#pragma once

// The names in formulas that stand for a collision's constants. `tree` has passed the checks of its sections.

#include <set>
#include <string>

#include "job/config/node.hpp"

namespace rapidiff::job {

/// The names of the properties of all collisions.
[[nodiscard]] std::set<std::string> property_names(const Node& tree);

/// Refuses the properties whose name is taken, or is none that a formula could use.
void check_property_names(Node& tree, Faults& faults);

/// Refuses the formulas and scales that need a constant which one of their collisions lacks: a property, or
/// the `A` of equal nuclei.
void check_constants(Node& tree, Faults& faults);

}  // namespace rapidiff::job
