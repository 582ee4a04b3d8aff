#pragma once

#include <optional>

#include "physics/bin_kernel.hpp"
#include "rapidiff/solver/plane_elements.hpp"

namespace rapidiff::physics {

/// Takes a distribution in (h, y), on one pair of grids, to bin yields.
class JointYields {
 public:
  JointYields(const SourceSpec& spec, const numerics::PanelGrid& h, const numerics::PanelGrid& y);

  [[nodiscard]] std::vector<double> operator()(const solver::PlaneField& f) const;

 private:
  std::size_t bins_;
  std::vector<numerics::PanelGrid::Stencil> rows_;  ///< the density in pT at each of the kernel's nodes
  std::optional<BinKernel> kernel_;
};

[[nodiscard]] std::vector<double> yields_of(const SourceSpec& spec, const solver::PlaneField& f);

/// Asks that f be good to `tolerance` of its peak, and each bin to 100 times that of itself, down to a
/// millionth of its spectrum's peak. Refers to `spec`, and takes densities of |y|.
[[nodiscard]] solver::PlaneGoal yield_goal(const SourceSpec& spec, double tolerance);

}  // namespace rapidiff::physics
