#pragma once

#include <span>
#include <vector>

#include "rapidiff/solver/plane_problem.hpp"

namespace rapidiff::solver::plane {

/// The terms of an operator along lines of constant x, which share the work that depends on y alone.
class LineTerms {
 public:
  /// The arguments must outlive the object.
  LineTerms(const PlaneOperator& generator, std::span<const double> x, std::span<const double> y)
      : generator_(generator), x_(x), y_(y), along_x_(generator.along_x(x)), along_y_(generator.along_y(y)) {}

  /// The terms at x[i] and every y.
  void fill(std::size_t i, std::span<PlaneTerms> terms) const {
    const AxisTerms& a = along_x_[i];
    for (std::size_t j = 0; j < y_.size(); ++j) {
      const AxisTerms& b = along_y_[j];
      terms[j] = {a.diffusivity, 0, b.diffusivity, a.potential + b.potential, a.slope, b.slope};
    }
    if (generator_.coupling) generator_.coupling(x_[i], y_, terms);
  }

 private:
  const PlaneOperator& generator_;
  std::span<const double> x_;
  std::span<const double> y_;
  std::vector<AxisTerms> along_x_;
  std::vector<AxisTerms> along_y_;
};

}  // namespace rapidiff::solver::plane
