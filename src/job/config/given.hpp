#pragma once

#include <set>
#include <string>

#include "job/config/grid.hpp"
#include "rapidiff/job/inputs.hpp"

namespace rapidiff::job {

/// A config with its overrides applied, and not yet checked.
struct GivenConfig {
  Node tree;                         ///< without `scan`
  Node scan;                         ///< null if there is none
  std::set<std::string> scan_words;  ///< names that the formulas of some points may use
  Node earlier;                      ///< the config of the fit that has filled its gaps, or null
  std::string legacy_file{};         ///< its name, if its code page had to be guessed
};

[[nodiscard]] GivenConfig given_config(const Inputs& inputs, Faults& faults);

/// The config of one point of its scan.
[[nodiscard]] GivenConfig at_point(const GivenConfig& config, const Settings& settings, Faults& faults);

/// YAML that gives the same points.
[[nodiscard]] std::string scan_yaml(const GivenConfig& config);

/// Drops the parameters that only the formulas or sources of other points have a use for.
void drop_spare_parameters(Node& tree, std::set<std::string> scan_words);

}  // namespace rapidiff::job
