#pragma once

#include "job/config/node.hpp"

namespace rapidiff::job {

// `tree` is a config as the user wrote it, and `earlier` the resolved config of a fit, or null.

/// Null for an empty text.
[[nodiscard]] Node read_earlier_config(const std::string& text);

/// Whether the value was copied from the fit's config.
[[nodiscard]] bool is_inherited(const Node& node);

/// Copies what `tree` leaves out: keys of the model and solver, the top-level parameters and, for each
/// collision of the same name, its energy, nuclei, frame, classes, properties and parameters.
void fill_gaps(Node& tree, const Node& earlier);

/// Drops a collision's inherited parameters where the user has set them at the top level. The keys must
/// have their canonical spelling.
void yield_to_top_level(Node& tree);

/// Appends, without their data, the earlier collisions that ties read and that `tree` lacks.
void add_tie_sources(Node& tree, const Node& earlier);

}  // namespace rapidiff::job
