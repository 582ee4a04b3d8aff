#pragma once

#include <cmath>
#include <limits>
#include <span>
#include <vector>

#include "physics/evolution/component.hpp"
#include "physics/evolution/features.hpp"
#include "physics/evolution/initial_profile.hpp"
#include "rapidiff/solver/refinement.hpp"

namespace rapidiff::physics {

/// This near a zero of the diffusivity, errors are judged in L1 alone: f keeps a spike there.
inline constexpr double spike_radius = 1e-3;

/// An expansion whose error exceeds this share of the peak of f is called diverging.
inline constexpr double diverging_error = 0.1;

/// The equation for the marginal in y, which is all that evolves when Dperp_dt is infinite.
/// The solvers' time is D_dt times `time`, and their diffusivity that of diffusion/tensor.hpp.
class RapidityEquation {
 public:
  explicit RapidityEquation(Component component) : component_(std::move(component)) {}

  [[nodiscard]] const Component& component() const { return component_; }
  [[nodiscard]] const Shape& shape() const { return component_.state().shape(); }
  [[nodiscard]] bool is_even() const { return component_.is_even(); }
  [[nodiscard]] double tolerance() const;

  /// The marginal's diffusivity over D_dt.
  void diffusivity(const Parameters& p, std::span<const double> y, std::span<double> out) const;

  /// The same for a mesh that has the walls among `features`. It refers to this object.
  [[nodiscard]] Tabulation tabulate_diffusivity(std::span<const double> y, const Features& features) const;

  /// Those of the diffusivity and of the potential, within `range`.
  [[nodiscard]] Features features(const Parameters& p, Interval range) const;

  /// How narrow a spike the zero of the diffusivity at `y` leaves by `time`.
  [[nodiscard]] double spike_width(const Parameters& p, double y, double time) const;

  /// An evolution from one initial state to one time, ready for the solver. It refers to its arguments.
  struct Problem {
    solver::Mesh mesh;  ///< it holds all of f, and has an edge on every feature
    solver::Sampler sample;
    solver::Goal goal;

    [[nodiscard]] solver::Refined refined() const { return solver::refine(mesh, sample, goal); }
  };
  /// `mesh` is extended and split as needed; an empty one is replaced by a coarse one.
  [[nodiscard]] Problem problem(const Parameters& p, const InitialProfile& f0, double tolerance,
                                double time = 1, solver::Mesh mesh = {}) const;

 private:
  /// The jumps of f0 that no diffusion smooths.
  [[nodiscard]] Features frozen_jumps(const Parameters& p, Interval range) const;
  void mark_zeros(const Parameters& p, Interval range, const Landmarks& landmarks, Features& features) const;

  Component component_;
};

/// The places of the zeros among `features`.
[[nodiscard]] std::vector<double> zeros_among(const Features& features);

/// The archive takes no infinities, which only a diverging expansion gives.
[[nodiscard]] inline double finite_or_largest(double value) {
  return std::isfinite(value) ? value : std::numeric_limits<double>::max();
}

/// Of rows of values on a grid in y, leaving out the elements so thin that they only make a jump.
[[nodiscard]] double lowest_over_peak(const numerics::PanelGrid& y, std::span<const double> rows);

/// Whether the bins can pass over a narrow part of f as pT changes. A broad f can have one only at y = 0.
[[nodiscard]] bool needs_steepness(const Component& component);

/// The largest |f' tanh y| over the peak of f, up to that of a Gaussian a thousandth of a unit wide.
/// In a moving frame it is that of |f'|.
[[nodiscard]] double steepness_of(const Component& component, const numerics::PanelGrid& y,
                                  std::span<const double> f);

/// Turns rows of densities of y, on a mirrored grid, into those of |y| on its upper half.
void fold(numerics::PanelGrid& grid, numerics::Array& rows);

}  // namespace rapidiff::physics
