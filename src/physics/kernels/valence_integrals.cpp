// The formula of initial/valence.cpp, sixteen points at a time. The backward source is the forward one at -y.

#include <algorithm>
#include <array>
#include <cmath>

#include "physics/kernels/saturation_states.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::physics {
namespace {

constexpr double quark_colour_factor = 4.0 / 9;
constexpr std::size_t valence_batch = 16;
using ValenceBatch = std::array<double, valence_batch>;

/// The nucleus off whose gluons the quarks that move in `direction` scatter.
Nucleus struck_by(int direction) { return direction > 0 ? target : projectile; }

class ValenceSource final : public SaturationState {
 public:
  ValenceSource(const Context& context, int direction)
      : SaturationState(context, struck_by(direction)),
        terms_(context.setup.valence),
        direction_(direction) {}

  void density(const Parameters& p, std::span<const double> h, std::span<const double> y,
               std::span<double> out) const override {
    const Saturation s = saturations(p)[struck_by(direction_)];
    for (std::size_t j = 0; j < y.size(); ++j) {
      for (std::size_t first = 0; first < h.size(); first += valence_batch) {
        const std::size_t count = std::min(valence_batch, h.size() - first);
        ValenceBatch batch{};
        std::copy_n(&h[first], count, batch.begin());
        const Densities at = densities(s, batch, direction_ * y[j]);
        for (std::size_t i = 0; i < count; ++i) out[(first + i) * y.size() + j] = at.value[i];
      }
    }
  }

  [[nodiscard]] Integral integral_over_h(const Saturations& nuclei, double y) const override {
    const Saturation& s = nuclei[struck_by(direction_)];
    y *= direction_;
    const double top = end(s, y);
    if (!(top > 0)) return {};
    const numerics::Rule& rule = numerics::gauss_legendre(valence_batch);
    const int panels = 2 + static_cast<int>(std::min(top / 0.8, 30.0));
    const double width = top / panels;
    Integral sum;
    for (int k = 0; k < panels; ++k) {
      ValenceBatch h{};
      ValenceBatch weight{};
      for (std::size_t q = 0; q < valence_batch; ++q) {
        // The last panel is squeezed towards x = 1, where (1 - x)^b has a branch point unless b is whole.
        const double rest = (1 - rule.nodes[q]) / 2;
        const bool last = k + 1 == panels;
        h[q] = width * (k + 1 - (last ? rest * rest : rest));
        weight[q] = width * rule.weights[q] * (last ? rest : 0.5);
      }
      const Densities at = densities(s, h, y);
      for (std::size_t q = 0; q < valence_batch; ++q) {
        const double by_log_scale = weight[q] * at.value[q] * (at.exponent[q] - 1);
        sum.value += weight[q] * at.value[q];
        sum.by_Q0sq += by_log_scale / s.Q0sq;
        sum.by_lambda -= by_log_scale * (at.log_x[q] - 2 * y);
      }
    }
    sum.by_thickness[struck_by(direction_)] = sum.by_Q0sq * s.Q0sq / s.thickness;
    return sum;
  }

  [[nodiscard]] std::vector<double> breaks(const Parameters& p, double y) const override {
    return {end(saturations(p)[struck_by(direction_)], direction_ * y)};
  }

 private:
  struct Densities {
    ValenceBatch value;
    ValenceBatch exponent;  ///< pT^2 / Q^2
    ValenceBatch log_x;     ///< ln x+
  };

  /// The h at which x reaches 1, pT ends, or the Gaussian in pT has fallen by exp(-36).
  static double end(const Saturation& s, double y) {
    return std::asinh(
        std::min({s.kinematic_limit(y), s.highest_pT, s.crossing(-y, 36 * quark_colour_factor)}) / s.mass);
  }

  [[nodiscard]] Densities densities(const Saturation& s, ValenceBatch h, double y) const {
    numerics::exp_each(h);
    const double x_per_mT = std::exp(y) / s.beam_momentum;
    Densities at{};
    ValenceBatch pT{};
    ValenceBatch log_rest{};
    ValenceBatch inverse_scale{};
    for (std::size_t i = 0; i < valence_batch; ++i) {
      pT[i] = s.mass * (h[i] - 1 / h[i]) / 2;
      at.log_x[i] = x_per_mT * (s.mass * h[i] - pT[i]);
      log_rest[i] = std::max(1 - at.log_x[i], 1e-300);
    }
    numerics::log_each(at.log_x);
    numerics::log_each(log_rest);
    const double log_scale = std::log(quark_colour_factor * s.thickness * s.Q0sq);
    for (std::size_t i = 0; i < valence_batch; ++i)
      inverse_scale[i] = s.lambda * (at.log_x[i] - 2 * y) - log_scale;
    numerics::exp_each(inverse_scale);
    for (std::size_t i = 0; i < valence_batch; ++i) at.exponent[i] = pT[i] * pT[i] * inverse_scale[i];
    for (const ValenceTerm& term : terms_) {
      ValenceBatch part{};
      for (std::size_t i = 0; i < valence_batch; ++i)
        part[i] = term.a * at.log_x[i] + term.b * log_rest[i] - at.exponent[i];
      numerics::exp_each(part);
      for (std::size_t i = 0; i < valence_batch; ++i) at.value[i] += term.norm * part[i];
    }
    const double top = s.kinematic_limit(y);
    for (std::size_t i = 0; i < valence_batch; ++i) {
      at.value[i] = pT[i] < top ? at.value[i] * pT[i] * (s.mass * h[i] - pT[i]) * inverse_scale[i] : 0;
    }
    return at;
  }

  std::vector<ValenceTerm> terms_;
  int direction_;
};

}  // namespace

std::shared_ptr<const InitialState> make_tuned_valence(const Context& context, int direction) {
  return std::make_shared<ValenceSource>(context, direction);
}

}  // namespace rapidiff::physics
