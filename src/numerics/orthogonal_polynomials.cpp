#include "rapidiff/numerics/orthogonal_polynomials.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/lanes.hpp"

namespace rapidiff::numerics {

// beta_{k+1} P_{k+1} = (x - alpha_k) P_k - beta_k P_{k-1},  alpha_k = <x P_k, P_k>.
void orthonormal_polynomials(std::span<const double> x, std::span<const double> weight,
                             std::span<double> values, std::span<double> slopes) {
  const std::size_t n = x.size();
  const std::size_t rows = values.size() / n;
  std::fill_n(values.begin(), n, 1.0);
  std::fill_n(slopes.begin(), n, 0.0);
  vectorised([=]<int W>() {
    double beta = 0;
    for (std::size_t k = 0; k < rows; ++k) {
      double* p = &values[k * n];
      double* dp = &slopes[k * n];
      Vec<W> norm{};
      Vec<W> moment{};
      for (std::size_t i = 0; i < n; i += W) {
        // The weight goes in first: P^2 alone may overflow where the weight has underflowed.
        const Vec<W> term = load<W>(&weight[i]) * load<W>(p + i) * load<W>(p + i);
        norm += term;
        moment += term * load<W>(&x[i]);
      }
      const double norm_squared = sum_lanes<W>(norm);
      const double alpha = sum_lanes<W>(moment) / norm_squared;
      const double scale = 1 / std::sqrt(norm_squared);
      if (k > 0) beta = norm_squared * scale;
      const std::size_t back = k > 0 ? n : 0;
      for (std::size_t i = 0; i < n; i += W) {
        const Vec<W> value = scale * load<W>(p + i);
        const Vec<W> slope = scale * load<W>(dp + i);
        store<W>(p + i, value);
        store<W>(dp + i, slope);
        if (k + 1 == rows) continue;
        const Vec<W> shifted = load<W>(&x[i]) - alpha;
        store<W>(p + n + i, shifted * value - beta * load<W>(p - back + i));
        store<W>(dp + n + i, shifted * slope + value - beta * load<W>(dp - back + i));
      }
    }
  });
}

}  // namespace rapidiff::numerics
