#pragma once

#include <memory>
#include <vector>

#include "physics/marginal_problem.hpp"

namespace rapidiff::physics {

/// The parameters that the marginal in y depends on; `sheared` says that rho may differ from 0.
[[nodiscard]] std::vector<Parameter> marginal_parameters(const Setup& setup, bool sheared);

/// A marginal problem's fields on one grid, and their derivatives. Recomputes only what a parameter changes.
class MarginalFields {
 public:
  MarginalFields(std::shared_ptr<const MarginalProblem> problem, std::span<const double> y,
                 std::vector<Parameter> by);

  void update(const Parameters& p, bool with_changes);

  [[nodiscard]] const solver::Fields& fields() const { return fields_; }
  [[nodiscard]] std::span<const solver::Fields> changes() const { return changes_; }

 private:
  [[nodiscard]] solver::Fields& change_by(Parameter id);
  void difference(const Parameters& p, Parameter id, solver::Fields& change);

  std::shared_ptr<const MarginalProblem> problem_;
  std::vector<Parameter> by_;
  std::vector<bool> by_differences_;
  numerics::Array y_, bump_, shear_;
  solver::Fields fields_, below_, unvaried_;
  std::vector<solver::Fields> changes_;
  Parameters sampled_;
};

}  // namespace rapidiff::physics
