#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace rapidiff::inference {

/// lower[k] <= x[k] <= upper[k]. A side may be infinite; equal sides hold the parameter.
struct Bounds {
  std::vector<double> lower, upper;

  [[nodiscard]] std::size_t size() const { return lower.size(); }
};

/// The residuals first, ..., end - 1.
struct Rows {
  std::size_t first = 0, end = 0;

  [[nodiscard]] std::size_t size() const { return end - first; }
};

/// chi2(x) = sum_i r_i(x)^2 within bounds. The residuals are whitened: at the true x they are independent
/// and standard normal. A Gaussian prior is one more residual. An object serves one thread.
class Problem {
 public:
  virtual ~Problem() = default;

  /// An independent copy, at the same resolution.
  [[nodiscard]] virtual std::unique_ptr<Problem> clone() const = 0;

  [[nodiscard]] virtual const Bounds& bounds() const = 0;
  [[nodiscard]] virtual std::size_t residual_count() const = 0;

  /// No residual outside these depends on x_k. In a joint fit most parameters reach one collision only.
  [[nodiscard]] virtual Rows rows_of(std::size_t /*k*/) const { return {0, residual_count()}; }

  /// The residuals at x and, unless `jacobian` is empty, d r_i / d x_k: k after k, each for i in rows_of(k).
  /// Where the model cannot be computed the residuals are not finite.
  virtual void evaluate(std::span<const double> x, std::span<double> residuals,
                        std::span<double> jacobian) = 0;

  /// Makes the model's resolution good enough for x, and says whether that changed it.
  virtual bool adapt(std::span<const double> /*x*/) { return false; }
};

[[nodiscard]] double chi_squared(Problem& problem, std::span<const double> x);

/// The chance of a chi2 at least this large, if the model is right; NaN unless ndf > 0.
[[nodiscard]] double p_value(double chi2, double ndf);

}  // namespace rapidiff::inference
