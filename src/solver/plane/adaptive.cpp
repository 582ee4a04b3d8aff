#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "solver/plane/marking.hpp"

namespace rapidiff::solver {
namespace plane {
namespace {

constexpr int most_rounds = 30;
/// The search ends after this many rounds in a row that gain nothing, as when rounding sets the error.
constexpr int patience = 5;
/// A sparse factorisation of more unknowns than this counts as three such rounds.
constexpr int costly_unknowns = 20'000;

int unknowns_of(const PlaneResolution& r) {
  const auto size = [&](const PlaneAxis& axis) {
    return static_cast<int>(axis.edges.size() - 1) * r.order + 1;
  };
  return size(r.x) * size(r.y);
}

int more_solves(int solves) { return solves * 4 / 3; }

PlaneResolution two_orders_higher(PlaneResolution resolution) {
  resolution.order += 2;
  resolution.solves = more_solves(resolution.solves);
  return resolution;
}

/// How an estimate of the error compares with the goal.
struct Verdict {
  double error = 0;
  double f_excess = 0;
  Shortfall shortfall;

  [[nodiscard]] double excess() const { return std::max(f_excess, shortfall.excess); }
};

/// The difference is doubled, since near a kink the reference is only a little better than f.
Verdict judge(const PlaneField& f, const PlaneField& reference, const PlaneGoal& goal) {
  Verdict verdict;
  PlaneField error = difference(f, reference);
  for (double& value : error.values) value *= 2;
  verdict.error = peak(error, goal.least_y, goal.blind_spots) / std::min(peak(reference), peak(f));
  if (std::isnan(verdict.error)) verdict.error = std::numeric_limits<double>::infinity();
  verdict.f_excess = verdict.error / goal.tolerance;
  if (goal.demand && std::isfinite(verdict.error)) verdict.shortfall = goal.demand(reference, error);
  return verdict;
}

/// A solution at one resolution, beside a better one.
class Trial {
 public:
  Trial(const PlaneProblem& problem, const PlaneResolution& resolution, const PlaneGoal& goal)
      : problem_(problem),
        goal_(goal),
        resolution_(resolution),
        space_(resolution, sample_parts),
        finer_(two_orders_higher(resolution), sample_parts + 1),
        start_(space_.start(problem.initial)),
        f_(evolved(resolution.solves)),
        better_(finer_.evolve(problem.generator, finer_.start(problem.initial), problem.time,
                              more_solves(resolution.solves))),
        reference_(finer_.field(better_)),
        verdict_(judge(f_, reference_, goal)) {}

  [[nodiscard]] double excess() const { return verdict_.excess(); }

  [[nodiscard]] PlaneSolution solution() const {
    return {resolution_, f_, reference_, verdict_.error, excess(), unknowns_of(resolution_)};
  }

  [[nodiscard]] PlaneResolution refined(bool stalled) const {
    Marking marking(resolution_, finer_, better_, goal_);
    const bool unexplained = marking.roughness() < verdict_.error * peak(reference_) / 20;
    // The error in time costs one more solution, so it is sought only when that in space is no explanation.
    const double time_excess =
        stalled || unexplained ? judge(f_, evolved(more_solves(resolution_.solves)), goal_).excess() : 0;
    const int most_solves = problem_.generator.coupling ? 90 : 400;  // Arnoldi keeps a vector for each
    const bool time_matters = time_excess > std::max(0.3, excess() / 100) && resolution_.solves < most_solves;
    if (!std::isfinite(excess())) {
      marking.mark_widest();
    } else if (!time_matters || time_excess < excess() / 2 || stalled) {
      if (verdict_.f_excess > 1) marking.mark_everywhere(verdict_.f_excess);
      if (verdict_.shortfall.excess > 1) marking.mark_near(verdict_.shortfall);
      if (stalled && unexplained && !time_matters) marking.mark_widest();
    }
    PlaneResolution next = marking.refined();
    if (time_matters) next.solves = more_solves(next.solves);
    return next;
  }

 private:
  [[nodiscard]] PlaneField evolved(int solves) const {
    return space_.field(space_.evolve(problem_.generator, start_, problem_.time, solves));
  }

  const PlaneProblem& problem_;
  const PlaneGoal& goal_;
  PlaneResolution resolution_;
  Space space_;
  Space finer_;
  Matrix start_;
  PlaneField f_;
  Matrix better_;
  PlaneField reference_;
  Verdict verdict_;
};

}  // namespace
}  // namespace plane

PlaneSolution assess(const PlaneProblem& problem, const PlaneResolution& resolution, const PlaneGoal& goal) {
  return plane::Trial(problem, resolution, goal).solution();
}

PlaneSolution solve(const PlaneProblem& problem, const PlaneAxis& x, const PlaneAxis& y,
                    const PlaneGoal& goal) {
  if (!(goal.tolerance > 0)) throw std::invalid_argument("the tolerance must be positive");
  const int most_unknowns = problem.generator.coupling ? 60'000 : 120'000;
  const int order = goal.tolerance >= 5e-6 ? 7 : goal.tolerance >= 5e-8 ? 8 : 10;
  // The first guess at the solves is what the paper's model needs for that tolerance.
  PlaneResolution resolution{x, y, order, goal.tolerance >= 5e-5 ? 16 : 3 * order};
  if (goal.tolerance > rough_tolerance / 2) resolution = {x, y, 5, 10};
  PlaneSolution best;
  double last = std::numeric_limits<double>::infinity();
  for (int round = 0, idle = 0; round < plane::most_rounds; ++round) {
    const plane::Trial trial(problem, resolution, goal);
    const bool costly = problem.generator.coupling && plane::unknowns_of(resolution) > plane::costly_unknowns;
    idle = round == 0 || trial.excess() < 0.9 * best.excess ? 0 : idle + (costly ? 3 : 1);
    if (round == 0 || trial.excess() < best.excess) best = trial.solution();
    if (best.goal_met() || idle >= plane::patience) break;
    resolution = trial.refined(trial.excess() > last / 2);
    last = trial.excess();
    if (plane::unknowns_of(resolution) > most_unknowns) break;
  }
  return best;
}

}  // namespace rapidiff::solver
