#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "rapidiff/solver/plane_field.hpp"
#include "rapidiff/solver/plane_problem.hpp"

namespace rapidiff::solver {

/// A positive factor w of the solution along one axis, at one point.
struct Envelope {
  double value = 1;
  double log_slope = 0;  ///< w' / w
};

struct PlaneAxis {
  std::vector<double> edges;  ///< of the elements, ascending
  /// f is expanded as w(x) w(y) times piecewise polynomials. Let w vanish where f_eq does, and let it fall at
  /// least as fast as the drift grows: that keeps elements stable which are too coarse for the drift.
  std::function<Envelope(double)> envelope{};
};

struct PlaneResolution {
  PlaneAxis x;
  PlaneAxis y;
  int order = 8;    ///< of the polynomials, 2 to 14
  int solves = 24;  ///< the linear systems that one evolution may solve, at least 8
};

namespace plane {
class Space;
}

/// Tensor-product elements at a fixed resolution, so that the result is a smooth function of the operator.
/// Copies share their tables, and any number of threads may use one object.
class PlaneElements {
 public:
  /// Coefficients of the basis functions.
  using State = std::vector<double>;

  /// Throws std::invalid_argument if the resolution is not valid.
  explicit PlaneElements(const PlaneResolution& resolution);

  /// The initial state, normalised to 1.
  [[nodiscard]] State start(const PlaneInitial& initial) const;

  /// The distribution after `time`. It holds NaN where the problem cannot be solved.
  [[nodiscard]] PlaneField evolve(const PlaneOperator& generator, const State& state, double time) const;

  /// The problem after a small step in one parameter.
  struct Nearby {
    PlaneOperator generator;
    State state{};  ///< empty if the step leaves it as it is
  };

  /// That distribution, and then its change to first order on the way to each of `nearby`. For a coupled
  /// operator they share one factorisation, and eight of them cost about as much as two distributions.
  [[nodiscard]] std::vector<PlaneField> evolve(const PlaneOperator& generator, const State& state,
                                               double time, std::span<const Nearby> nearby) const;

 private:
  std::shared_ptr<const plane::Space> space_;
  int solves_;
};

/// How far a solution misses a demand of the caller's own, such as a relative error in a tail.
struct Shortfall {
  /// An error of f near (x, y) counts in proportion to `weight`.
  struct Spot {
    double x;
    double y;
    double weight;
  };

  double excess = 0;  ///< error over allowed error
  std::vector<Spot> spots{};
};

/// A tolerance for a sketch of f. Above half of it, solve() takes elements of a low order.
inline constexpr double rough_tolerance = 0.2;

struct PlaneGoal {
  double tolerance = 1e-6;  ///< error of f over its peak
  double least_y = 0;       ///< errors nearer than this to a blind spot do not count
  /// Receives a solution and an estimate of its error, on the same grids.
  std::function<Shortfall(const PlaneField& f, const PlaneField& error)> demand{};
  std::vector<double> blind_spots{0};  ///< in y
};

struct PlaneSolution {
  PlaneResolution resolution;
  PlaneField f;
  PlaneField reference;  ///< a solution of higher order in space and time
  double error = 0;      ///< twice the largest difference between the two, over the peak of f
  double excess = 0;     ///< error over allowed error, for the worst part of the goal
  int unknowns = 0;

  [[nodiscard]] bool goal_met() const { return excess <= 1; }
};

/// Solves at the given resolution and estimates the error.
[[nodiscard]] PlaneSolution assess(const PlaneProblem& problem, const PlaneResolution& resolution,
                                   const PlaneGoal& goal);

/// Refines the axes, which need only be fine enough to see f0, until the goal is met. If that would take
/// more than about half a gigabyte, the best solution so far is returned, and goal_met() is false.
[[nodiscard]] PlaneSolution solve(const PlaneProblem& problem, const PlaneAxis& x, const PlaneAxis& y,
                                  const PlaneGoal& goal = {});

}  // namespace rapidiff::solver
