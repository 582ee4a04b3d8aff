#pragma once

#include <utility>
#include <vector>

#include "rapidiff/inference/problem.hpp"

namespace rapidiff::inference {

/// Another problem with some parameters held, or with offsets added to its residuals.
class Variant final : public Problem {
 public:
  explicit Variant(std::unique_ptr<Problem> base, std::vector<double> offsets = {})
      : base_(std::move(base)), bounds_(base_->bounds()), offsets_(std::move(offsets)) {}

  void hold(std::size_t k, double value) { bounds_.lower[k] = bounds_.upper[k] = value; }

  [[nodiscard]] std::unique_ptr<Problem> clone() const override {
    auto copy = std::make_unique<Variant>(base_->clone(), offsets_);
    copy->bounds_ = bounds_;
    return copy;
  }
  [[nodiscard]] const Bounds& bounds() const override { return bounds_; }
  [[nodiscard]] std::size_t residual_count() const override { return base_->residual_count(); }
  [[nodiscard]] Rows rows_of(std::size_t k) const override { return base_->rows_of(k); }
  [[nodiscard]] std::size_t coupling_count() const override { return base_->coupling_count(); }
  bool adapt(std::span<const double> x) override { return base_->adapt(x); }

  void evaluate(std::span<const double> x, std::span<double> residuals, std::span<double> jacobian) override {
    base_->evaluate(x, residuals, jacobian);
    for (std::size_t i = 0; i < offsets_.size(); ++i) residuals[i] += offsets_[i];
  }

 private:
  std::unique_ptr<Problem> base_;
  Bounds bounds_;
  std::vector<double> offsets_;
};

}  // namespace rapidiff::inference
