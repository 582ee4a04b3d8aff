#pragma once

#include <memory>
#include <span>
#include <vector>

#include "inference/minimisers/coordinates.hpp"

namespace rapidiff::inference {

/// A problem as a function of its Coordinates. The long upper tails of scales are shorter in their
/// logarithms, so a Gaussian proposal fits the posterior better there.
class Straightened final : public Problem {
 public:
  Straightened(const Problem& problem, std::span<const double> best);

  [[nodiscard]] std::unique_ptr<Problem> clone() const override;
  [[nodiscard]] const Bounds& bounds() const override { return coordinates_.bounds(); }
  [[nodiscard]] std::size_t residual_count() const override { return base_->residual_count(); }
  [[nodiscard]] Rows rows_of(std::size_t k) const override { return base_->rows_of(k); }
  [[nodiscard]] std::size_t coupling_count() const override { return base_->coupling_count(); }
  void evaluate(std::span<const double> u, std::span<double> residuals, std::span<double> jacobian) override;
  bool adapt(std::span<const double> u) override;

  [[nodiscard]] const Coordinates& coordinates() const { return coordinates_; }

 private:
  std::unique_ptr<Problem> base_;
  std::vector<double> best_, x_;
  Coordinates coordinates_;
};

}  // namespace rapidiff::inference
