#pragma once

#include <cmath>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "physics/asymptotic_state.hpp"
#include "physics/initial_state.hpp"
#include "rapidiff/solver/polynomial.hpp"
#include "rapidiff/solver/refinement.hpp"

namespace rapidiff::physics {

/// Errors in y are judged on |y| >= 1e-3 and in L1: at alpha = -1, f keeps a spike at y = 0.
inline constexpr double spike_radius = 1e-3;

/// exp(-y^2 / width) - 1. D_yy / D_dt is (1 + alpha) + alpha times this, which keeps its digits near zero.
[[nodiscard]] inline double bump_less_one(double width, double y) { return std::expm1(-y * y / width); }

/// The equation for the marginal in y, which is all that evolves when Dperp_dt is infinite.
/// Its time is D_dt and its diffusivity D_yy / D_dt times (1 - rho^2 tanh^2 y <tanh^2 h>).
class MarginalProblem {
 public:
  explicit MarginalProblem(SourceSpec spec);

  [[nodiscard]] const SourceSpec& spec() const { return spec_; }
  [[nodiscard]] const AsymptoticState& state() const { return *state_; }
  [[nodiscard]] const InitialState& initial() const { return *initial_; }
  /// The central source is even in y, so its grids cover y >= 0 and its f is the density of |y|.
  [[nodiscard]] bool is_even() const { return spec_.source == Source::gg; }
  [[nodiscard]] double tolerance() const;
  /// Where the initial state ends.
  [[nodiscard]] double y_limit() const;

  void diffusivity(const Parameters& p, std::span<const double> y, std::span<double> out) const;
  /// The factor that rho puts on the diffusivity.
  void shear_factor(const Parameters& p, std::span<const double> y, std::span<double> out) const;
  /// f0 and, unless their spans are empty, its derivatives.
  void sample_initial(const Parameters& p, std::span<const double> y, std::span<double> value,
                      std::span<double> by_Q0sq = {}, std::span<double> by_lambda = {}) const;
  /// Everything but f0; the arrays have the size of y already.
  void sample_operator(const Parameters& p, std::span<const double> y, solver::Fields& fields) const;

  /// f0 as a table, for the many grids that a refinement tries.
  [[nodiscard]] numerics::GridFunction tabulate_initial(const Parameters& p) const;
  /// Refers to this object and to `f0`.
  [[nodiscard]] solver::Sampler sampler(const Parameters& p, const numerics::GridFunction& f0) const;

  /// Phi(y) - Phi(0) and Phi' at y = 0, step, 2 step, ..., until Phi is `depth` above its value at `beyond`.
  struct Potential {
    static constexpr double step = 0.05;
    std::vector<double> value, slope;

    [[nodiscard]] double end() const { return step * (value.size() - 1); }
  };
  [[nodiscard]] Potential potential(const Parameters& p, double depth, double beyond = 0) const;

  /// `mesh`, or a coarse one if that is empty, extended to hold all of f at any time.
  [[nodiscard]] solver::Mesh covering_mesh(const Parameters& p, solver::Mesh mesh = {}) const;
  /// The elements solution, refined from a coarse mesh.
  [[nodiscard]] solver::Refined converge(const Parameters& p, const numerics::GridFunction& f0,
                                         double tolerance) const;

 private:
  SourceSpec spec_;
  std::shared_ptr<const AsymptoticState> state_;
  std::shared_ptr<const InitialState> initial_;
};

/// Whether f0 is the same at both points.
[[nodiscard]] inline bool same_initial_state(const Parameters& a, const Parameters& b) {
  return a[Parameter::Q0sq] == b[Parameter::Q0sq] && a[Parameter::lambda] == b[Parameter::lambda];
}

/// The archive takes no infinities, which only a diverging expansion gives.
[[nodiscard]] inline double finite_or_largest(double value) {
  return std::isfinite(value) ? value : std::numeric_limits<double>::max();
}

/// Edges on y >= 0, with their mirror images.
[[nodiscard]] std::vector<double> mirrored(std::span<const double> edges);

/// Turns rows of densities of y, on a mirrored grid, into those of |y| on its upper half.
void fold(numerics::PanelGrid& grid, numerics::Array& rows);

}  // namespace rapidiff::physics
