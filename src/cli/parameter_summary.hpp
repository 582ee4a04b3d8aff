#pragma once

#include <string>

#include "rapidiff/job/results.hpp"

namespace rapidiff::cli {

/// A collision's parameters and what follows from them, without those that a joint fit shares.
[[nodiscard]] std::string parameter_section(const job::Results& results, const std::string& collision);

/// The parameters that a joint fit shares, each once.
[[nodiscard]] std::string shared_parameter_section(const job::Results& results);

/// What the classes of a system have in common, and then a row for each with what differs.
[[nodiscard]] std::string class_parameter_section(const job::Results& results,
                                                  const std::vector<std::string>& classes);

}  // namespace rapidiff::cli
