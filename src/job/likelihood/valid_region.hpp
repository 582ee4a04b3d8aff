#pragma once

#include "job/likelihood/objective.hpp"

namespace rapidiff::job {

/// An objective whose bounds close in on the edge of the region in which the user's formulas are valid, when
/// a minimiser comes near it. At an edge that it cannot see, a minimiser would stall in all its parameters.
class ValidRegion final : public inference::Problem {
 public:
  explicit ValidRegion(Objective objective)
      : objective_(std::move(objective)), bounds_(objective_.bounds()) {}

  [[nodiscard]] std::unique_ptr<inference::Problem> clone() const override {
    return std::make_unique<ValidRegion>(*this);
  }
  [[nodiscard]] const inference::Bounds& bounds() const override { return bounds_; }
  [[nodiscard]] std::size_t residual_count() const override { return objective_.residual_count(); }
  [[nodiscard]] inference::Rows rows_of(std::size_t k) const override { return objective_.rows_of(k); }
  [[nodiscard]] std::size_t coupling_count() const override { return objective_.coupling_count(); }
  void evaluate(std::span<const double> x, std::span<double> residuals, std::span<double> jacobian) override;
  bool adapt(std::span<const double> x) override;

  /// Moves the bounds to the edges near x, and says whether any has moved.
  bool find_edges(std::span<const double> x);
  /// The same, once and for all.
  void keep_edges_of(std::span<const double> x) {
    find_edges(x);
    is_kept_ = true;
  }

 private:
  [[nodiscard]] double edge_towards(std::span<const double> x, std::size_t k, double bound);

  Objective objective_;
  inference::Bounds bounds_;
  bool has_failed_ = false;
  bool is_kept_ = false;
};

}  // namespace rapidiff::job
