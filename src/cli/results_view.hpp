#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rapidiff/job/overview.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::cli {

using job::last_name;

/// The formula that defines the parameter at `path`, on one line; empty if there is none.
[[nodiscard]] std::string formula_of(const job::Results& results, const std::string& path);

/// Whether a profile of the fit at `group` fell below its best minimum, which voids all its intervals.
[[nodiscard]] bool found_lower_chi2(const job::Results& results, const std::string& group);

/// How far the second minimum of the fit at `group` lies above the best in chi2, if it is near.
[[nodiscard]] std::optional<double> rival_distance(const job::Results& results, const std::string& group);

/// The group of the fit that a collision takes part in: its own, or "/joint".
[[nodiscard]] std::string fit_of(const job::Results& results, const std::string& collision);

/// The collisions of each entry of the config: one, or its classes.
[[nodiscard]] std::vector<std::vector<std::string>> entries_of(const job::Results& results);

/// Whether all the collisions have one value of the parameter, by one rule.
[[nodiscard]] bool is_uniform(const job::Results& results, const std::vector<std::string>& collisions,
                              const std::string& parameter);

/// Why the value at `path` is no result, if it is none.
enum class Caveat { none, unused, not_fitted, not_determined };
[[nodiscard]] Caveat caveat_of(const job::Results& results, const std::string& path);
[[nodiscard]] const char* caveat_text(Caveat caveat);

/// The number of particles of each species, in the config's order. Format 1 has none.
[[nodiscard]] std::vector<std::string> particle_paths(const job::Results& results,
                                                      const std::string& collision);

}  // namespace rapidiff::cli
