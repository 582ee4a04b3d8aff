#include "physics/kernels/interpolant.hpp"

#include <algorithm>

#include "numerics/lanes.hpp"

namespace rapidiff::physics {

void horner_each(std::span<const double> powers, double centre, double per_half_width,
                 std::span<const double> x, std::span<double> out) {
  using numerics::Vec;
  numerics::vectorised([&]<int W>() {
    const auto sum_at = [&](const Vec<W>& at) {
      const Vec<W> t = (at - centre) * per_half_width;
      Vec<W> sum{};
      for (std::size_t k = powers.size(); k-- > 0;) sum = sum * t + powers[k];
      return sum;
    };
    const std::size_t n = x.size();
    for (std::size_t i = 0; i + W <= n; i += W) numerics::store<W>(&out[i], sum_at(numerics::load<W>(&x[i])));
    if (n % W == 0) return;
    if (n > W) return numerics::store<W>(&out[n - W], sum_at(numerics::load<W>(&x[n - W])));
    Vec<W> few{};
    for (std::size_t i = 0; i < W; ++i) few[i] = x[std::min(i, n - 1)];
    few = sum_at(few);
    for (std::size_t i = 0; i < n; ++i) out[i] = few[i];
  });
}

}  // namespace rapidiff::physics
