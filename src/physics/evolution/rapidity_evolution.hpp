#pragma once

#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "physics/evolution/grid_validity.hpp"
#include "physics/evolution/rapidity_fields.hpp"
#include "rapidiff/solver/polynomial.hpp"

namespace rapidiff::physics {

/// f_Y at time 1 and its derivatives, by the component's method, at a resolution that only adapt() changes.
class RapidityEvolution {
 public:
  RapidityEvolution(const Component& component, const Parameters& p);

  [[nodiscard]] const RapidityEquation& equation() const { return *equation_; }
  [[nodiscard]] const numerics::PanelGrid& grid() const;
  /// The parameters that f_Y depends on.
  [[nodiscard]] const Freedoms& varied() const { return fields_->varied(); }
  /// Those that move the grid, so that evolve() has only part of their derivative.
  [[nodiscard]] const Freedoms& moving() const { return anchors_.moving(); }

  /// Moves the grid with the features, and stretches it over the initial state. Says whether it changed.
  bool follow(const Parameters& p);
  /// Whether follow() can ever change it.
  [[nodiscard]] bool follows() const;

  /// f at the grid's nodes and, if asked for, a row for its derivative by each of varied().
  [[nodiscard]] std::span<const double> evolve(const Parameters& p, bool derivatives);

  /// Whether the expansion of the last evolve() lies so far below 0 that it must be diverging.
  [[nodiscard]] bool has_diverged() const;

  /// NodePlan::steepness at p, or 0 if f_Y cannot be narrow.
  [[nodiscard]] double steepness(const Parameters& p);

  /// Says whether the resolution changed.
  bool adapt(const Parameters& p);

  /// A much better solution than that of evolve(), and the verdict on the latter.
  struct Reference {
    numerics::GridFunction f;
    double f_error;
    bool tolerance_met;
    bool diverging;
  };
  [[nodiscard]] Reference reference(const Parameters& p);

 private:
  using Propagator = std::variant<solver::ElementPropagator, solver::PolynomialPropagator>;

  [[nodiscard]] bool is_polynomial() const;
  [[nodiscard]] const InitialProfile& initial_profile(const Parameters& p);
  [[nodiscard]] solver::Mesh followed_mesh(const Parameters& p) const;
  [[nodiscard]] solver::Mesh first_mesh(const Parameters& p);
  [[nodiscard]] solver::Mesh polynomial_mesh(const Parameters& p);
  void anchor(solver::Mesh mesh, const Parameters& p);
  void use(const solver::Mesh& mesh, const Parameters& p);

  std::shared_ptr<const RapidityEquation> equation_;
  GridValidity validity_;  ///< polynomial
  solver::Mesh mesh_;      ///< with the features where they were at the last adapt()
  Anchors anchors_;
  Anchors::Finder find_features_;
  std::shared_ptr<const InitialProfile> initial_profile_;
  Parameters profiled_;
  std::optional<Propagator> propagator_;
  std::optional<RapidityFields> fields_;
  numerics::Array rows_;
};

}  // namespace rapidiff::physics
