#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <span>

namespace rapidiff::physics {

/// The sum of powers[k] t^k by Horner's rule, for the even and the odd powers side by side.
template <class Value, std::size_t N>
[[nodiscard]] Value horner(const std::array<Value, N>& powers, double t) {
  static_assert(N % 2 == 0);
  Value even = powers[N - 2];
  Value odd = powers[N - 1];
  for (std::size_t k = N - 2; k > 0; k -= 2) {
    even = even * (t * t) + powers[k - 2];
    odd = odd * (t * t) + powers[k - 1];
  }
  return even + t * odd;
}

/// The sum of powers[k] t^k at t = (x - centre) per_half_width, for many x at once. `out` is not `x`.
void horner_each(std::span<const double> powers, double centre, double per_half_width,
                 std::span<const double> x, std::span<double> out);

/// The polynomial through a function's values at the N Chebyshev points of [-1, 1].
template <std::size_t N>
class Interpolant {
 public:
  using Values = std::array<double, N>;

  [[nodiscard]] static double node(std::size_t i) { return chebyshev()[1].at_nodes[i]; }

  Interpolant() = default;
  explicit Interpolant(const Values& values) {
    for (std::size_t k = 0; k < N; ++k) {
      const Chebyshev& T = chebyshev()[k];
      double coefficient = 0;
      for (std::size_t i = 0; i < N; ++i) coefficient += values[i] * T.at_nodes[i];
      coefficient *= (k == 0 ? 1.0 : 2.0) / N;
      for (std::size_t i = 0; i <= k; ++i) powers_[i] += coefficient * T.powers[i];
      if (k + 2 >= N) error_ += std::abs(coefficient);
    }
  }

  /// The size of the last two Chebyshev coefficients.
  [[nodiscard]] double error() const { return error_; }

  [[nodiscard]] const Values& powers() const { return powers_; }
  [[nodiscard]] double operator()(double t) const { return horner(powers_, t); }

  /// The powers of `scale` times the derivative.
  [[nodiscard]] std::array<double, N - 1> derivative(double scale) const {
    std::array<double, N - 1> result{};
    for (std::size_t k = 1; k < N; ++k) result[k - 1] = scale * k * powers_[k];
    return result;
  }

  struct Chebyshev {
    Values at_nodes{};
    Values powers{};
  };

  static const std::array<Chebyshev, N>& chebyshev() {
    static const std::array<Chebyshev, N> all = [] {
      std::array<Chebyshev, N> T{};
      T[0].powers[0] = T[1].powers[1] = 1;
      for (std::size_t k = 0; k < N; ++k) {
        for (std::size_t i = 0; i < N; ++i) {
          T[k].at_nodes[i] = std::cos(std::numbers::pi_v<long double> * k * (i + 0.5L) / N);
          if (k >= 2) T[k].powers[i] = (i > 0 ? 2 * T[k - 1].powers[i - 1] : 0) - T[k - 2].powers[i];
        }
      }
      return T;
    }();
    return all;
  }

 private:
  Values powers_{};
  double error_ = 0;
};

}  // namespace rapidiff::physics
