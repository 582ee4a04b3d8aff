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

  /// No residual outside these depends on x_k, except through the couplings. In a joint fit most parameters
  /// reach one collision only.
  [[nodiscard]] virtual Rows rows_of(std::size_t /*k*/) const { return {0, residual_count()}; }

  /// The residuals may also depend on x through a few couplings b(x), such as the pull of an error that is
  /// common to all collisions. The Jacobian is then dr/dx at fixed b, which stays sparse, plus dr/db db/dx.
  [[nodiscard]] virtual std::size_t coupling_count() const { return 0; }

  /// The residuals at x and, unless `jacobian` is empty, their derivatives. For k after k it holds
  /// d r_i / d x_k for i in rows_of(k), then each d b_l / d x_k. After those, for l after l, all d r_i / d
  /// b_l. Where the model cannot be computed the residuals are not finite.
  virtual void evaluate(std::span<const double> x, std::span<double> residuals,
                        std::span<double> jacobian) = 0;

  /// Makes the model's resolution good enough for x, and says whether that changed it.
  virtual bool adapt(std::span<const double> /*x*/) { return false; }
};

/// How many numbers Problem::evaluate() writes to `jacobian`.
[[nodiscard]] std::size_t jacobian_size(const Problem& problem);

/// Unpacks what Problem::evaluate() wrote: dense[i * parameters + k] = d r_i / d x_k, couplings included.
void unpack_jacobian(const Problem& problem, std::span<const double> jacobian, std::span<double> dense);

[[nodiscard]] double chi_squared(Problem& problem, std::span<const double> x);

/// The chance of a chi2 at least this large, if the model is right; NaN unless ndf > 0.
[[nodiscard]] double p_value(double chi2, double ndf);

}  // namespace rapidiff::inference
