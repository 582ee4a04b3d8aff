#pragma once

#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "physics/marginal_fields.hpp"
#include "physics/neighbourhood.hpp"

namespace rapidiff::physics {

/// f_Y at time 1 and its derivatives, by the spec's method, on a grid that changes only in adapt().
class MarginalEvolution {
 public:
  MarginalEvolution(const SourceSpec& spec, const Parameters& p);

  [[nodiscard]] const MarginalProblem& problem() const { return *problem_; }
  [[nodiscard]] const numerics::PanelGrid& grid() const;
  /// Those of spec.varied that f_Y depends on.
  [[nodiscard]] const std::vector<Parameter>& varied() const { return varied_; }

  /// f at the grid's nodes and, if asked for, a row for its derivative by each of varied().
  [[nodiscard]] std::span<const double> evolve(const Parameters& p, bool derivatives);

  /// Says whether the grid changed.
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
  [[nodiscard]] const numerics::GridFunction& initial_table(const Parameters& p);
  [[nodiscard]] solver::Mesh refined_mesh(const Parameters& p, double tolerance);
  void use(Propagator propagator, const Parameters& p);
  void use_polynomials(const Parameters& p);

  std::shared_ptr<const MarginalProblem> problem_;
  std::vector<Parameter> varied_;
  Neighbourhood served_;  ///< polynomial
  solver::Mesh mesh_;     ///< elements
  std::shared_ptr<const numerics::GridFunction> initial_table_;
  Parameters tabulated_;
  std::optional<Propagator> propagator_;
  std::optional<MarginalFields> fields_;
  numerics::Array rows_;
};

/// An expansion whose error exceeds this share of the peak of f is called diverging.
inline constexpr double diverging_error = 0.1;

}  // namespace rapidiff::physics
