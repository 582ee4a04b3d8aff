#pragma once

#include <string>
#include <vector>

#include "job/config/node.hpp"
#include "rapidiff/job/job.hpp"

namespace rapidiff::job {

/// A value for a message, such as "[0, 3]" or "not set".
[[nodiscard]] std::string one_line(const Node& node);

/// The names of a list's entries, such as its collisions; empty for any other value.
[[nodiscard]] std::vector<std::string> entry_names(const Node& node);

/// The keys of `model`, and the tables of initial states, in which a job differs from an earlier fit.
[[nodiscard]] std::vector<std::string> model_changes(const Inputs& earlier_fit, const Job& job);

// The two parts of differences(). The trees are checked ones.
[[nodiscard]] std::vector<std::string> tree_differences(const Node& before, const Node& now);
[[nodiscard]] std::vector<std::string> file_differences(const Inputs& before, const Inputs& now);

}  // namespace rapidiff::job
