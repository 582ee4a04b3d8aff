#pragma once

#include <optional>

#include "physics/yields/density_kernel.hpp"
#include "rapidiff/solver/plane_elements.hpp"

namespace rapidiff::physics {

/// Takes a distribution in (h, y), on one pair of grids, to bin yields.
class Bins2d {
 public:
  Bins2d(const Component& component, const solver::PlaneField& like);

  [[nodiscard]] std::vector<double> operator()(const solver::PlaneField& f) const;

 private:
  std::size_t bins_;
  std::vector<numerics::PanelGrid::Stencil> rows_;  ///< the density in pT at each of the kernel's nodes
  std::optional<DensityKernel> kernel_;
};

[[nodiscard]] std::vector<double> yields_of(const Component& component, const solver::PlaneField& f);

/// `goal`, which also asks that each bin be good to 100 times its tolerance, down to a millionth of its
/// spectrum's peak. Refers to `component`.
[[nodiscard]] solver::PlaneGoal with_bins(solver::PlaneGoal goal, const Component& component);

}  // namespace rapidiff::physics
