#pragma once

#include <set>
#include <vector>

#include "job/config/slots.hpp"

namespace rapidiff::job {

/// Its yield depends on every parameter that any yield depends on.
inline constexpr physics::Bin widest_bin{.observable = physics::Observable::dN_deta, .rapidity = {0, 1}};

/// Whether any species has a source that is not fixed at 0.
[[nodiscard]] bool has_particles(const CollisionConfig& collision);

/// The parameters that `bins` depend on and that the collision does not give.
[[nodiscard]] std::set<physics::Parameter> missing_parameters(const CollisionConfig& collision,
                                                              const std::vector<physics::Bin>& bins);

/// The given slots of collision number `index` that its yields in `bins` read.
[[nodiscard]] std::vector<std::size_t> slots_behind(const SlotTable& table, std::size_t index,
                                                    const CollisionConfig& collision,
                                                    const std::vector<physics::Bin>& bins);

}  // namespace rapidiff::job
