#include <algorithm>
#include <cmath>

#include "numerics/parallel.hpp"
#include "physics/joint/joint_problem.hpp"
#include "physics/joint/joint_yields.hpp"
#include "physics/joint/nudge.hpp"
#include "physics/marginal_evolution.hpp"
#include "physics/source_model.hpp"

namespace rapidiff::physics {
namespace {

/// What the two methods share: the derivatives are finite differences at one resolution.
class JointModel : public SourceModel {
 public:
  explicit JointModel(const SourceSpec& spec)
      : problem_(std::make_shared<JointProblem>(MarginalProblem(spec), JointProblem::Extent::folded)) {}

  void evaluate(const Parameters& p, std::span<double> out) final {
    const std::vector<double>& centre = yields(p);
    std::copy(centre.begin(), centre.end(), out.begin());
    if (out.size() == centre.size()) return;
    constexpr std::size_t operations_per_solution = 10'000'000;
    numerics::parallel_for(spec().varied.size(), operations_per_solution, [&](std::size_t k) {
      const Parameter id = spec().varied[k];
      const Parameters moved = nudged(p, id, 1e-5);
      const std::vector<double> there = (*kernel_)(distribution(moved));
      for (std::size_t i = 0; i < centre.size(); ++i)
        out[(k + 1) * centre.size() + i] = (there[i] - centre[i]) / (moved[id] - p[id]);
    });
  }

 protected:
  [[nodiscard]] const JointProblem& problem() const { return *problem_; }
  [[nodiscard]] const SourceSpec& spec() const { return problem_->spec(); }

  /// On the grids last given to use_grids().
  [[nodiscard]] virtual solver::PlaneField distribution(const Parameters& p) const = 0;

  [[nodiscard]] bool same_point(const Parameters& a, const Parameters& b) const {
    return std::all_of(spec().varied.begin(), spec().varied.end(),
                       [&](Parameter id) { return a[id] == b[id]; });
  }

  void use_grids(const solver::PlaneField& like) {
    kernel_ = std::make_shared<JointYields>(spec(), like.x, like.y);
    last_yields_.clear();
  }

  /// A minimiser often asks for the derivatives where it has just had the values.
  const std::vector<double>& yields(const Parameters& p) {
    if (last_yields_.empty() || !same_point(p, last_)) last_yields_ = (*kernel_)(distribution(p));
    last_ = p;
    return last_yields_;
  }

  /// `safety` times the distance of the yields from those of a better solution.
  [[nodiscard]] std::vector<double> yield_errors(const Parameters& p, const solver::PlaneField& better,
                                                 double safety) {
    std::vector<double> errors = yields_of(spec(), better);
    const std::vector<double>& own = yields(p);
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] = safety * std::abs(errors[i] - own[i]);
    return errors;
  }

 private:
  std::shared_ptr<const JointProblem> problem_;
  std::shared_ptr<const JointYields> kernel_;
  Parameters last_;
  std::vector<double> last_yields_;
};

class JointElementModel final : public JointModel {
 public:
  JointElementModel(const SourceSpec& spec, const Parameters& p) : JointModel(spec) { use(converge(p), p); }

  [[nodiscard]] std::unique_ptr<SourceModel> clone() const override {
    return std::make_unique<JointElementModel>(*this);
  }

  bool adapt(const Parameters& p) override {
    if (same_point(p, started_)) return false;
    const bool covered = problem().covers(resolution_, p);
    const double excess = assess(p).excess;
    if (covered && excess <= 1) return false;
    const solver::PlaneSolution fresh = converge(p);
    // Where the tolerance is out of reach, only a clear gain is worth another round of fitting.
    if (covered && fresh.excess * margin() > std::max(1.0, excess / 2)) return false;
    use(fresh, p);
    return true;
  }

  [[nodiscard]] Accuracy accuracy(const Parameters& p) override {
    const solver::PlaneSolution check = assess(p);
    Accuracy accuracy = accuracy_of(check, p);
    if (const auto capped = problem().cap_error(p, check)) {
      const std::vector<double> shifts = yields_of(spec(), *capped);
      for (std::size_t i = 0; i < shifts.size(); ++i) accuracy.yield_error[i] += std::abs(shifts[i]);
      accuracy.f_error += peak(*capped, spike_radius) / peak(check.f);
    }
    accuracy.tolerance_met = accuracy.tolerance_met && accuracy.f_error <= problem().tolerance();
    return accuracy;
  }

 private:
  [[nodiscard]] Accuracy accuracy_of(const solver::PlaneSolution& check, const Parameters& p) {
    if (problem().covers(resolution_, p))
      return {yield_errors(p, check.reference, 2), check.error, check.goal_met()};
    const solver::PlaneSolution wider = converge(p);
    return {yield_errors(p, wider.reference, 2),
            peak(difference(check.f, wider.reference), spike_radius) / peak(wider.f) + wider.error};
  }

  /// A mesh for a fit has room to spare, so that it still serves when the minimum has moved a little.
  [[nodiscard]] double margin() const { return spec().varied.empty() ? 1 : 0.6; }

  [[nodiscard]] solver::PlaneSolution converge(const Parameters& p) const {
    return problem().converge(p, yield_goal(spec(), margin() * problem().tolerance()));
  }

  [[nodiscard]] solver::PlaneSolution assess(const Parameters& p) const {
    return solver::assess({problem().generator(p), problem().initial(p)}, resolution_,
                          yield_goal(spec(), problem().tolerance()));
  }

  void use(const solver::PlaneSolution& solution, const Parameters& p) {
    resolution_ = solution.resolution;
    elements_.emplace(resolution_);
    start_ = std::make_shared<solver::PlaneElements::State>(elements_->start(problem().initial(p)));
    started_ = p;
    use_grids(solution.f);
  }

  [[nodiscard]] solver::PlaneField distribution(const Parameters& p) const override {
    if (same_initial_state(p, started_)) return elements_->evolve(problem().generator(p), *start_, 1);
    return elements_->evolve(problem().generator(p), elements_->start(problem().initial(p)), 1);
  }

  solver::PlaneResolution resolution_;
  std::optional<solver::PlaneElements> elements_;
  std::shared_ptr<const solver::PlaneElements::State> start_;
  Parameters started_;  ///< where the resolution was chosen and start_ computed
};

class JointPolynomialModel final : public JointModel {
 public:
  JointPolynomialModel(const SourceSpec& spec, const Parameters& p) : JointModel(spec), served_(spec, p) {
    serve(p);
  }

  [[nodiscard]] std::unique_ptr<SourceModel> clone() const override {
    return std::make_unique<JointPolynomialModel>(*this);
  }

  bool adapt(const Parameters& p) override {
    if (served_.contains(p)) return false;
    serve(p);
    return true;
  }

  [[nodiscard]] Accuracy accuracy(const Parameters& p) override {
    const solver::PlaneSolution converged = problem().converge(p, yield_goal(spec(), problem().tolerance()));
    const double error = expansion_error(distribution(p), converged);
    return {yield_errors(p, converged.reference, 1), error, true, error > diverging_error};
  }

 private:
  void serve(const Parameters& p) {
    served_ = Neighbourhood(spec(), p);
    start_ = std::make_shared<solver::PlaneField>(problem().polynomial_start(p, served_.probes()));
    started_ = p;
    use_grids(*start_);
  }

  [[nodiscard]] solver::PlaneField distribution(const Parameters& p) const override {
    const auto from = [&](const solver::PlaneField& f0) {
      return expand(problem().generator(p), f0, 1, spec().setup.solver.M, solver::Mirror::both).f;
    };
    if (same_initial_state(p, started_)) return from(*start_);
    return from(project(problem().initial(p), start_->x, start_->y));
  }

  Neighbourhood served_;
  std::shared_ptr<const solver::PlaneField> start_;
  Parameters started_;
};

}  // namespace

std::unique_ptr<SourceModel> make_joint_model(const SourceSpec& spec, const Parameters& p) {
  if (spec.setup.solver.method == Method::polynomial) return std::make_unique<JointPolynomialModel>(spec, p);
  return std::make_unique<JointElementModel>(spec, p);
}

}  // namespace rapidiff::physics
