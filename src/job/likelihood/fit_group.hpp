#pragma once

#include <span>
#include <string>
#include <vector>

#include "job/parameters/parameter_map.hpp"
#include "rapidiff/job/job.hpp"

namespace rapidiff::job {

/// What is minimised at once: one collision, or all of them in a joint fit.
struct FitGroup {
  std::string label;                    ///< the collision's name, or "joint"
  std::string path;                     ///< its group in the archive
  std::vector<std::size_t> collisions;  ///< those with fitted data
  std::vector<std::size_t> unknowns;    ///< what it fits, ascending; never empty
  std::vector<std::size_t> inputs;      ///< the unknowns of other collisions that its ties read, ascending
  std::vector<std::string> names;       ///< of `unknowns`; in a joint fit their labels
  std::size_t round = 0;                ///< it needs only the results of earlier rounds
};

/// The job's fits, by round. An unknown that neither data nor a prior can constrain is in none.
/// Throws data::InputError where collisions that are fitted apart wait for each other.
[[nodiscard]] std::vector<FitGroup> fit_groups(const Job& job, const ParameterMap& map);

/// The group that a stage is labelled with, but for its round.
[[nodiscard]] FitGroup group_of(const Job& job, const ParameterMap& map, const Stage& stage);

[[nodiscard]] std::vector<physics::Bin> fitted_bins(const Job& job, std::size_t collision);

[[nodiscard]] std::vector<const DataSet*> fitted_sets(const Job& job, std::size_t collision);

/// The same for each of several collisions.
[[nodiscard]] std::vector<std::vector<const DataSet*>> fitted_sets(const Job& job,
                                                                   std::span<const std::size_t> collisions);

}  // namespace rapidiff::job
