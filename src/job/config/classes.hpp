#pragma once

// An entry of `collisions` that has `classes` stands for one collision in each of them.

#include <string>

#include "job/config/schema.hpp"

namespace rapidiff::job {

/// One value for all classes, or a list with an entry for each. With `optional`, an entry may be null.
[[nodiscard]] Type per_class(const Type& item, bool optional = false);

/// A map from names in formulas to numbers.
[[nodiscard]] Type properties_type();

/// Refuses the lists that have not one entry for each class. All else in `tree` must have been checked.
void check_classes(Node& tree, Faults& faults);

/// The list of collisions with each class written out. A class has the further members `system` and `class`.
[[nodiscard]] Node written_out_collisions(const Node& tree);

/// The entry that holds the collision of this name, itself or as a class; else null.
[[nodiscard]] const Node* entry_with(const Node& entries, const std::string& collision);

}  // namespace rapidiff::job
