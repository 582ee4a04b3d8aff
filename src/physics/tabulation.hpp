#pragma once

#include <functional>
#include <span>

#include "physics/freedom.hpp"
#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::physics {

/// A function at fixed points, and its derivatives by the varied parameters that it depends on.
/// It is computed again only when one of those has changed. Copies are independent.
class Tabulation {
 public:
  /// Writes the values to the first row and, if there are further rows, the derivative by each parameter.
  using Fill = std::function<void(const Parameters& p, std::span<double> rows)>;

  Tabulation() = default;
  Tabulation(std::size_t points, Freedoms by, Fill fill);

  /// For a function that writes only its values.
  [[nodiscard]] static Tabulation by_differences(std::size_t points, const Freedoms& by, Fill values);
  /// The same at half the cost, and to fewer digits.
  [[nodiscard]] static Tabulation by_forward_differences(std::size_t points, const Freedoms& by, Fill values);

  /// Says whether it had to compute.
  bool update(const Parameters& p, bool derivatives);

  [[nodiscard]] const Freedoms& varied() const { return by_; }
  [[nodiscard]] std::span<const double> rows() const { return rows_; }
  [[nodiscard]] std::span<const double> values() const { return rows().first(points_); }
  /// Empty for a parameter that it does not depend on.
  [[nodiscard]] std::span<const double> derivative(Parameter id) const;

 private:
  enum class Content { nothing, values, derivatives };

  std::size_t points_ = 0;
  Freedoms by_;
  Fill fill_;
  numerics::Array rows_;
  std::vector<double> at_;  ///< the values of by_ that the rows belong to
  Content content_ = Content::nothing;
};

}  // namespace rapidiff::physics
