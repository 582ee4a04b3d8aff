#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rapidiff/job/results_access.hpp"

namespace rapidiff::cli {

/// Empty where the item at `path` has no such attribute.
[[nodiscard]] std::optional<double> optional_number(const job::Results& results, const std::string& path,
                                                    const std::string& name);

/// The paths of the groups in `group`, in the config's order.
[[nodiscard]] std::vector<std::string> in_config_order(const job::Results& results, const std::string& group);

/// Whether a profile of the fit at `group` fell below its best minimum, which voids all its intervals.
[[nodiscard]] bool found_lower_chi2(const job::Results& results, const std::string& group);

[[nodiscard]] std::string last_name(const std::string& path);

}  // namespace rapidiff::cli
