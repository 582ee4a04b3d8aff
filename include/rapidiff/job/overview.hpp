#pragma once

#include <string>
#include <vector>

#include "rapidiff/job/results.hpp"

namespace rapidiff::job {

/// What scans and comparisons need of one run's results.
struct Overview {
  struct Parameter {
    std::string name;  ///< as in joint_name()
    std::string path;
    double value = 0;
    double error = 0;        ///< 0 if fixed; NaN at a bound, or if no fit determines it
    std::string state;       ///< fixed, free, tied or at_bound
    bool is_unused = false;  ///< nothing depends on it, so a free one has an arbitrary value

    [[nodiscard]] bool is_free() const { return state == "free" || state == "at_bound"; }
  };

  /// A minimum of one fit other than its best.
  struct Rival {
    double delta_chi2 = 0;
    std::vector<std::string> names;  ///< of that fit's parameters, as in joint_name()
    std::vector<double> values;
  };

  // Summed over the fits. A prior adds to chi2, and counts as a measurement.
  double chi2 = 0;
  double measurements = 0;
  double free = 0;

  std::vector<Parameter> parameters;  ///< of each collision in turn, so a shared one is there several times
  std::vector<Rival> rivals;          ///< the lowest few of each fit

  [[nodiscard]] double ndf() const { return measurements - free; }
  [[nodiscard]] double aic() const;
  [[nodiscard]] double bic() const;
  /// Null if there is none.
  [[nodiscard]] const Parameter* parameter_at(const std::string& path) const;
};

/// For the results of `fit` or `solve`. Throws data::InputError for others.
[[nodiscard]] Overview overview_of(const Results& results);

/// As Overview::parameters, also for `converge`.
[[nodiscard]] std::vector<Overview::Parameter> parameters_of(const Results& results);

[[nodiscard]] bool is_shared(const Results& results, const std::string& parameter_path);

/// A parameter's name in a joint fit: "<collision>.<p>", or if it is shared, "<system>.<p>" or "<p>".
[[nodiscard]] std::string joint_name(const Results& results, const std::string& collision_path,
                                     const std::string& parameter);

}  // namespace rapidiff::job
