#pragma once

#include <span>

#include "physics/initial/initial_state.hpp"
#include "rapidiff/numerics/panel_grid.hpp"

namespace rapidiff::physics {

/// From 0 to the farthest particle on each side.
[[nodiscard]] Interval extent(const Outline& outline);

/// f0(y) at one value of the parameters, as a table from which any grid can take it.
class InitialProfile {
 public:
  InitialProfile(const InitialState& state, const Parameters& p, bool derivatives = false);

  [[nodiscard]] const Outline& outline() const { return outline_; }
  [[nodiscard]] Interval extent() const { return physics::extent(outline_); }
  [[nodiscard]] double particles() const;

  /// f0 and as many derivatives as `rows` has room for, at the nodes of `grid`. Unless the state is broad,
  /// they are the projections on each panel's polynomials, so that no particle can fall between the nodes.
  void onto(const numerics::PanelGrid& grid, std::span<double> rows) const;

 private:
  void project(const numerics::PanelGrid& grid, std::span<double> rows) const;

  Outline outline_;
  std::optional<double> kink_;
  bool broad_;
  bool folded_;  ///< the table covers y >= 0 of an even state
  numerics::PanelGrid grid_;
  numerics::Array rows_;
};

/// The same on one grid for any parameters. It refers to `state`.
[[nodiscard]] Tabulation tabulate_initial(const InitialState& state, const numerics::PanelGrid& grid);

}  // namespace rapidiff::physics
