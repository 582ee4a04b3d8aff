#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rapidiff/job/results_access.hpp"

namespace rapidiff::cli {

/// Empty where the item at `path` has no such attribute.
[[nodiscard]] std::optional<double> optional_number(const job::Results& results, const std::string& path,
                                                    const std::string& name);

/// Empty where the item at `path` has no such text.
[[nodiscard]] std::optional<std::string> optional_text(const job::Results& results, const std::string& path,
                                                       const std::string& name);

/// The formula that defines the parameter at `path`, on one line; empty if there is none.
[[nodiscard]] std::string formula_of(const job::Results& results, const std::string& path);

/// The paths of the groups in `group`, in the config's order.
[[nodiscard]] std::vector<std::string> in_config_order(const job::Results& results, const std::string& group);

/// Whether a profile of the fit at `group` fell below its best minimum, which voids all its intervals.
[[nodiscard]] bool found_lower_chi2(const job::Results& results, const std::string& group);

/// How far the second minimum of the fit at `group` lies above the best in chi2, if it is near.
[[nodiscard]] std::optional<double> rival_distance(const job::Results& results, const std::string& group);

/// The group of the fit that a collision takes part in: its own, or "/joint".
[[nodiscard]] std::string fit_of(const job::Results& results, const std::string& collision);

[[nodiscard]] bool is_shared(const job::Results& results, const std::string& path);

/// The name in a joint fit of a collision's free parameter.
[[nodiscard]] std::string joint_name(const job::Results& results, const std::string& collision,
                                     const std::string& parameter);

/// The collisions of each entry of the config: one, or its classes.
[[nodiscard]] std::vector<std::vector<std::string>> entries_of(const job::Results& results);

/// Whether all the collisions have one value of the parameter, by one rule.
[[nodiscard]] bool is_uniform(const job::Results& results, const std::vector<std::string>& collisions,
                              const std::string& parameter);

/// The texts in an attribute; none where the item at `path` lacks it.
[[nodiscard]] std::vector<std::string> optional_names(const job::Results& results, const std::string& path,
                                                      const std::string& name);

/// Why the value at `path` is no result, if it is none.
enum class Caveat { none, unused, not_fitted, not_determined };
[[nodiscard]] Caveat caveat_of(const job::Results& results, const std::string& path);
[[nodiscard]] const char* caveat_text(Caveat caveat);

/// The number of particles of each species, in the config's order. Format 1 has none.
[[nodiscard]] std::vector<std::string> particle_paths(const job::Results& results,
                                                      const std::string& collision);

[[nodiscard]] std::string last_name(const std::string& path);

}  // namespace rapidiff::cli
