#pragma once

#include <span>
#include <vector>

namespace rapidiff::inference {

/// A secant estimate S of sum_i r_i r_i'', the part of the Hessian that J^T J leaves out (Dennis, Gay and
/// Welsch). Without it a descent converges only linearly where the residuals are large and a direction is
/// weak. Only the constructor allocates.
class ResidualCurvature {
 public:
  explicit ResidualCurvature(std::size_t n) : matrix_(n * n), miss_(n) {}

  void forget();

  /// step.S.step
  [[nodiscard]] double along(std::span<const double> step) const;

  void add_to(std::span<double> normal) const;

  /// Over `step`, J^T r changed by `change`, of which (J_new - J_old)^T r_new is `from_jacobian`.
  void learn(std::span<const double> step, std::span<const double> change,
             std::span<const double> from_jacobian);

 private:
  std::vector<double> matrix_, miss_;
};

}  // namespace rapidiff::inference
