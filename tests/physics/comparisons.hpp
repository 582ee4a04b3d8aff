#pragma once

#include <cmath>
#include <vector>

#include "rapidiff/numerics/largest.hpp"
#include "rapidiff/physics/yield_model.hpp"

namespace rapidiff::physics {

inline double largest_relative_gap(const std::vector<double>& a, const std::vector<double>& b) {
  return numerics::largest(a.size(), [&](std::size_t i) { return std::abs(a[i] / b.at(i) - 1); });
}

/// The derivative of each bin's yield by one parameter, from the Jacobian and from a central difference.
struct YieldDerivative {
  std::vector<double> jacobian, difference;
  double effect = NAN;  ///< the largest relative change of a yield across the difference
};

struct JacobianAndDifferences {
  std::vector<double> yields;
  std::vector<YieldDerivative> by_parameter;
};

/// `step_at(x[k])` is the step to either side in parameter k.
template <class Step>
JacobianAndDifferences jacobian_and_differences(YieldModel& model, std::size_t bins,
                                                const std::vector<double>& x, const Step& step_at) {
  std::vector<double> yields(bins), above(bins), below(bins), jacobian(bins * x.size());
  model.evaluate(x, yields, jacobian);
  std::vector<YieldDerivative> by_parameter(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) {
    const double step = step_at(x[k]);
    std::vector<double> moved = x;
    moved[k] = x[k] + step;
    model.evaluate(moved, above);
    moved[k] = x[k] - step;
    model.evaluate(moved, below);
    for (std::size_t i = 0; i < bins; ++i) {
      by_parameter[k].jacobian.push_back(jacobian[k * bins + i]);
      by_parameter[k].difference.push_back((above[i] - below[i]) / (2 * step));
    }
    by_parameter[k].effect = largest_relative_gap(above, below);
  }
  return {yields, by_parameter};
}

}  // namespace rapidiff::physics
