#pragma once

#include <span>
#include <vector>

#include "job/likelihood/fitted_group.hpp"
#include "job/parameters/parameter_map.hpp"

namespace rapidiff::job {

/// What is known of a job's unknowns.
struct Estimate {
  /// Each unknown at its initial value, with no error.
  explicit Estimate(const ParameterMap& map);

  std::vector<double> values;
  std::vector<inference::Determination> state;
  std::vector<double> error;       ///< from its own fit, with the inputs held; NaN unless determined
  std::vector<double> covariance;  ///< row-major, with the errors that ties carry from fit to fit

  /// Takes in a fit whose inputs are already here.
  void add(const FittedGroup& fit);

  /// The covariance of two slots, to first order.
  [[nodiscard]] double between(const Slot& a, const Slot& b, const SlotValues& at) const;

  /// A slot's standard deviation; NaN where it lacks one.
  [[nodiscard]] double error_of(const Slot& slot, const SlotValues& at) const;

  /// The covariance matrix of several slots, row-major.
  [[nodiscard]] std::vector<double> among(const ParameterMap& map, std::span<const std::size_t> slots,
                                          const SlotValues& at) const;

  /// Whether an unknown of the slot has an error that nobody knows. One at a bound counts as held there.
  [[nodiscard]] bool lacks_error(const Slot& slot) const;
};

}  // namespace rapidiff::job
