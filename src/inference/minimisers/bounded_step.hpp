#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rapidiff/inference/problem.hpp"

namespace rapidiff::inference {

/// Minimises 2 g.d + d.(A + diag(damping)).d over the steps d that keep x + d within the bounds, by an
/// active-set method. Cutting an unconstrained step off at the bounds instead can turn it uphill, which is
/// what stalls a projected Levenberg-Marquardt at a bound. Only the constructor allocates.
class BoundedStep {
 public:
  explicit BoundedStep(const Bounds& bounds);

  /// Writes x + d to `end`, exactly on the bounds that hold it. False if the matrix is not positive definite.
  bool solve(std::span<const double> x, std::span<const double> g, std::span<const double> A,
             std::span<const double> damping, std::span<double> end);

 private:
  struct Model {
    std::span<const double> x, g, A, damping;
  };

  [[nodiscard]] double slope(const Model& model, std::span<const double> end, std::size_t k) const;
  [[nodiscard]] bool pushes_outwards(std::size_t k, double value, double slope) const;
  bool solve_free(const Model& model, std::span<const double> end);
  bool advance_until_blocked(std::span<double> end);
  bool release_one(const Model& model, std::span<const double> end);

  const Bounds& bounds_;
  std::vector<std::uint8_t> held_;
  std::vector<std::size_t> free_;
  std::vector<double> matrix_, move_;
};

}  // namespace rapidiff::inference
