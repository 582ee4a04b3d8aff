#include <algorithm>
#include <cmath>

#include "numerics/parallel.hpp"
#include "physics/evolution/equation_2d.hpp"
#include "physics/evolution/grid_validity.hpp"
#include "physics/yields/bins_2d.hpp"
#include "physics/yields/component_yields.hpp"

namespace rapidiff::physics {
namespace {

using solver::PlaneField;

/// What the two methods share: the yields and their derivatives at one resolution.
class Yields2d : public ComponentYields {
 public:
  explicit Yields2d(const Component& component)
      : equation_(std::make_shared<Equation2d>(
            RapidityEquation(component),
            component.has_even_yields() ? Equation2d::Extent::folded : Equation2d::Extent::whole)) {}

  void evaluate(const Parameters& p, std::span<double> out) final {
    const std::size_t n = component().bins().size();
    if (out.size() == n) return void(std::ranges::copy(yields(p), out.begin()));
    constexpr double share = 1e-6;
    std::vector<Parameters> nearby;
    for (const Freedom& by : component().varied()) nearby.push_back(by.stepped_inwards(p, share));
    const std::vector<std::vector<double>> rows = yields_and_changes(p, nearby);
    last_yields_ = rows.front();
    last_ = p;
    std::ranges::copy(last_yields_, out.begin());
    for (std::size_t k = 0; k < nearby.size(); ++k) {
      const Parameter id = component().varied()[k].id;
      for (std::size_t i = 0; i < n; ++i) out[(k + 1) * n + i] = rows[k + 1][i] / (nearby[k][id] - p[id]);
    }
  }

 protected:
  [[nodiscard]] const Equation2d& equation() const { return *equation_; }
  [[nodiscard]] const Component& component() const { return equation_->component(); }
  [[nodiscard]] solver::PlaneGoal goal(const Parameters& p, double margin = 1) const {
    return with_bins(equation().goal(p, margin * equation().tolerance()), component());
  }

  [[nodiscard]] virtual PlaneField distribution(const Parameters& p) const = 0;

  /// The yields at p, and then their change on the way to each of `nearby`.
  [[nodiscard]] virtual std::vector<std::vector<double>> yields_and_changes(
      const Parameters& p, std::span<const Parameters> nearby) {
    std::vector<std::vector<double>> rows(1 + nearby.size());
    rows[0] = yields(p);
    fill_by_differences(nearby, rows);
    return rows;
  }

  /// Gives each empty row of yields_and_changes() the difference of two whole solutions.
  void fill_by_differences(std::span<const Parameters> nearby, std::vector<std::vector<double>>& rows) const {
    constexpr std::size_t operations_per_solution = 10'000'000;
    const auto missing = std::ranges::count_if(rows, &std::vector<double>::empty);
    numerics::parallel_for(nearby.size(), missing * operations_per_solution, [&](std::size_t k) {
      if (!rows[k + 1].empty()) return;
      rows[k + 1] = binned(distribution(nearby[k]));
      std::ranges::transform(rows[k + 1], rows[0], rows[k + 1].begin(), std::minus());
    });
  }

  [[nodiscard]] std::vector<double> binned(const PlaneField& f) const {
    return f.x.edges() == h_edges_ && f.y.edges() == y_edges_ ? (*bins_)(f) : yields_of(component(), f);
  }

  /// Prepares for distributions like this one, on its grids, whose edges lie on the features at `p`.
  void use_grids(const PlaneField& like, const Parameters& p) {
    bins_ = std::make_shared<Bins2d>(component(), like);
    h_edges_ = like.x.edges();
    y_edges_ = like.y.edges();
    last_yields_.clear();
    const Equation2d* shared = equation_.get();
    in_h_ = Anchors([shared](const Parameters& at) { return shared->features_in_h(at); }, p,
                    component().varied());
    in_y_ = Anchors([shared](const Parameters& at) { return shared->features_in_y(at); }, p,
                    component().varied());
  }

  [[nodiscard]] const Anchors& in_h() const { return in_h_; }
  [[nodiscard]] const Anchors& in_y() const { return in_y_; }

  /// A minimiser often asks for the derivatives where it has just had the values.
  const std::vector<double>& yields(const Parameters& p) {
    if (last_yields_.empty() || !agree(component().varied(), p, last_))
      last_yields_ = binned(distribution(p));
    last_ = p;
    return last_yields_;
  }

  /// `safety` times the distance of the yields from those of a better solution.
  [[nodiscard]] std::vector<double> yield_errors(const Parameters& p, const PlaneField& better,
                                                 double safety) {
    std::vector<double> errors = yields_of(component(), better);
    const std::vector<double>& own = yields(p);
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] = safety * std::abs(errors[i] - own[i]);
    return errors;
  }

 private:
  std::shared_ptr<const Equation2d> equation_;
  std::shared_ptr<const Bins2d> bins_;
  std::vector<double> h_edges_, y_edges_;  ///< of bins_
  Anchors in_h_, in_y_;
  Parameters last_;
  std::vector<double> last_yields_;
};

class ElementYields2d final : public Yields2d {
 public:
  ElementYields2d(const Component& component, const Parameters& p) : Yields2d(component) {
    use(converge(p), p);
  }

  [[nodiscard]] std::unique_ptr<ComponentYields> clone() const override {
    return std::make_unique<ElementYields2d>(*this);
  }

  bool adapt(const Parameters& p) override {
    if (agree(component().varied(), p, started_)) return false;
    const bool covered = equation().covers(followed(p), p);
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
    if (const auto capped = equation().cap_error(p, check)) {
      const std::vector<double> shifts = yields_of(component(), *capped);
      for (std::size_t i = 0; i < shifts.size(); ++i) accuracy.yield_error[i] += std::abs(shifts[i]);
      accuracy.f_error += judged_peak(*capped, goal(p)) / peak(check.f);
    }
    accuracy.tolerance_met = accuracy.tolerance_met && accuracy.f_error <= equation().tolerance();
    return accuracy;
  }

 private:
  [[nodiscard]] Accuracy accuracy_of(const solver::PlaneSolution& check, const Parameters& p) {
    if (equation().covers(check.resolution, p))
      return {yield_errors(p, check.reference, 2), check.error, check.goal_met()};
    const solver::PlaneSolution wider = converge(p);
    return {yield_errors(p, wider.reference, 2),
            judged_peak(difference(check.f, wider.reference), goal(p)) / peak(wider.f) + wider.error};
  }

  /// A mesh for a fit has room to spare, so that it is still good when the minimum has moved a little.
  [[nodiscard]] double margin() const { return component().varied().empty() ? 1 : 0.6; }

  [[nodiscard]] solver::PlaneSolution converge(const Parameters& p) const {
    return equation().converge(p, goal(p, margin()));
  }

  [[nodiscard]] solver::PlaneSolution assess(const Parameters& p) const {
    return solver::assess({equation().generator(p), equation().initial(p)}, followed(p), goal(p));
  }

  void use(const solver::PlaneSolution& solution, const Parameters& p) {
    resolution_ = solution.resolution;
    elements_.emplace(resolution_);
    start_ = std::make_shared<solver::PlaneElements::State>(elements_->start(equation().initial(p)));
    started_ = p;
    use_grids(solution.f, p);
  }

  /// The resolution, moved with the features and stretched over the initial state.
  [[nodiscard]] solver::PlaneResolution followed(const Parameters& p) const {
    solver::PlaneResolution moved = resolution_;
    moved.x.edges = in_h().moved(moved.x.edges, p);
    moved.y.edges = in_y().moved(moved.y.edges, p);
    if (component().initial().varied().empty()) return moved;
    const Interval start = extent(component().initial().outline(p));
    extend(moved.y.edges, {equation().is_folded() ? 0 : start.lo, start.hi}, 1);
    return moved;
  }

  [[nodiscard]] static bool same_mesh(const solver::PlaneResolution& a, const solver::PlaneResolution& b) {
    return a.x.edges == b.x.edges && a.y.edges == b.y.edges;
  }

  /// The distribution at p, and its changes on the way to points that have the same mesh.
  [[nodiscard]] std::vector<PlaneField> evolve(const Parameters& p,
                                               std::span<const Parameters> nearby) const {
    const solver::PlaneResolution moved = followed(p);
    const bool kept = same_mesh(moved, resolution_);
    const solver::PlaneElements elements = kept ? *elements_ : solver::PlaneElements(moved);
    const Freedoms of_start = equation().initial_varied();
    std::vector<solver::PlaneElements::Nearby> others;
    for (const Parameters& at : nearby) {
      others.push_back({equation().generator(at)});
      if (!agree(of_start, at, p)) others.back().state = elements.start(equation().initial(at));
    }
    if (kept && agree(of_start, p, started_))
      return elements.evolve(equation().generator(p), *start_, 1, others);
    return elements.evolve(equation().generator(p), elements.start(equation().initial(p)), 1, others);
  }

  [[nodiscard]] PlaneField distribution(const Parameters& p) const override {
    return std::move(evolve(p, {}).front());
  }

  // A parameter that moves the mesh needs a difference of whole solutions.
  [[nodiscard]] std::vector<std::vector<double>> yields_and_changes(
      const Parameters& p, std::span<const Parameters> nearby) override {
    const solver::PlaneResolution mesh = followed(p);
    std::vector<Parameters> on_mesh;
    std::vector<std::size_t> row_of{0};
    for (std::size_t k = 0; k < nearby.size(); ++k) {
      if (!same_mesh(followed(nearby[k]), mesh)) continue;
      on_mesh.push_back(nearby[k]);
      row_of.push_back(k + 1);
    }
    const std::vector<PlaneField> fields = evolve(p, on_mesh);
    std::vector<std::vector<double>> rows(1 + nearby.size());
    for (std::size_t k = 0; k < fields.size(); ++k) rows[row_of[k]] = binned(fields[k]);
    fill_by_differences(nearby, rows);
    return rows;
  }

  solver::PlaneResolution resolution_;
  std::optional<solver::PlaneElements> elements_;
  std::shared_ptr<const solver::PlaneElements::State> start_;
  Parameters started_;  ///< where the resolution was chosen and start_ computed
};

class PolynomialYields2d final : public Yields2d {
 public:
  PolynomialYields2d(const Component& component, const Parameters& p)
      : Yields2d(component), validity_({}, p) {
    centre_on(p);
  }

  [[nodiscard]] std::unique_ptr<ComponentYields> clone() const override {
    return std::make_unique<PolynomialYields2d>(*this);
  }

  bool adapt(const Parameters& p) override {
    if (validity_.contains(p)) return false;
    centre_on(p);
    return true;
  }

  [[nodiscard]] Accuracy accuracy(const Parameters& p) override {
    const solver::PlaneSolution converged = equation().converge(p, goal(p));
    const double error = equation().expansion_error(distribution(p), converged, p);
    return {yield_errors(p, converged.reference, 1), error, true, error > diverging_error};
  }

 private:
  void centre_on(const Parameters& p) {
    validity_ = GridValidity(component().state().shape().varied(), p);
    start_ = std::make_shared<PlaneField>(equation().polynomial_start(p, validity_.probes()));
    started_ = p;
    use_grids(component().initial().is_broad() ? *start_ : from(*start_, p), p);
  }

  [[nodiscard]] PlaneField distribution(const Parameters& p) const override {
    if (!agree(joined(in_h().moving(), in_y().moving()), p, started_))
      return from(equation().polynomial_start(p, validity_.probes()), p);
    if (agree(equation().initial_varied(), p, started_)) return from(*start_, p);
    return from(project(equation().initial(p), start_->x, start_->y), p);
  }

  [[nodiscard]] PlaneField from(const PlaneField& f0, const Parameters& p) const {
    const auto mirror = equation().is_folded() ? solver::Mirror::both : solver::Mirror::none;
    return expand(equation().generator(p), f0, 1, component().solver().M, mirror).f;
  }

  GridValidity validity_;
  std::shared_ptr<const PlaneField> start_;
  Parameters started_;
};

}  // namespace

std::unique_ptr<ComponentYields> make_yields_2d(const Component& component, const Parameters& p) {
  if (component.solver().method == Method::polynomial)
    return std::make_unique<PolynomialYields2d>(component, p);
  return std::make_unique<ElementYields2d>(component, p);
}

}  // namespace rapidiff::physics
