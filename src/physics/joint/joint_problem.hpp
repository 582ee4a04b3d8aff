#pragma once

#include <optional>

#include "physics/marginal_problem.hpp"
#include "rapidiff/solver/plane_elements.hpp"
#include "rapidiff/solver/plane_polynomials.hpp"

namespace rapidiff::physics {

/// The equation in (h, y) for a finite Dperp_dt; the solvers' x is h. What it returns may refer to it.
class JointProblem {
 public:
  enum class Extent {
    whole,  ///< the source itself, on all y
    folded  ///< the source and its mirror image, as a density of |y|: half the work, and all that bins need
  };

  JointProblem(MarginalProblem marginal, Extent extent);

  [[nodiscard]] const SourceSpec& spec() const { return marginal_.spec(); }
  [[nodiscard]] double tolerance() const;

  [[nodiscard]] solver::PlaneOperator generator(const Parameters& p) const;
  [[nodiscard]] solver::PlaneInitial initial(const Parameters& p) const;

  /// Whether f has died out at the end of the resolution's domain in y.
  [[nodiscard]] bool covers(const solver::PlaneResolution& resolution, const Parameters& p) const;

  /// The elements solution, refined from a coarse mesh.
  [[nodiscard]] solver::PlaneSolution converge(const Parameters& p, const solver::PlaneGoal& goal,
                                               double time = 1) const;

  /// A huge Dperp_dt is solved at a cap. This is the error that `solution` owes to that, if any.
  [[nodiscard]] std::optional<solver::PlaneField> cap_error(const Parameters& p,
                                                            const solver::PlaneSolution& solution,
                                                            double time = 1) const;

  /// The initial state, on all y, on grids that integrate the polynomial method's matrices at all `probes`.
  [[nodiscard]] solver::PlaneField polynomial_start(const Parameters& p,
                                                    std::span<const Parameters> probes) const;

 private:
  /// Beyond this |y| lie fewer than exp(-depth) of the particles.
  [[nodiscard]] double y_end(const Parameters& p, double time, double depth) const;
  [[nodiscard]] double h_end() const;

  MarginalProblem marginal_;
  Extent extent_;
};

/// The error of a polynomial solution on all y, over the peak of the converged one.
[[nodiscard]] double expansion_error(solver::PlaneField f, const solver::PlaneSolution& converged);

}  // namespace rapidiff::physics
