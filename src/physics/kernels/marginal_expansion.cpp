// The integral over h of a thermal state with transverse expansion, shell by shell in closed form.
// (cosh h, sinh h cos phi, sinh h sin phi) is a unit vector of a 2+1-dimensional Minkowski space, whose
// measure sinh h dh dphi is invariant. The energy in a shell is its product with
//   (cosh rho cosh u, sinh rho, 0) = w (cosh eta, sinh eta, 0).
// A boost by eta turns (h, phi) into (r, psi), in which g depends on r alone:
//   g(kappa w cosh r - kappa),   cosh h = cosh eta cosh r - sinh eta sinh r cos psi.
// Up to r = h_top - eta, whole circles lie below the state's end h_top, and give moments of g. The arcs from
// there to h_top + eta are summed numerically, where they matter.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "numerics/lanes.hpp"
#include "physics/kernels/expansion_ratio.hpp"
#include "physics/kernels/flow_windows.hpp"
#include "physics/kernels/remembered.hpp"
#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {
namespace {

/// Integrals of g and of sinh^2 h g with the weight sinh h dh dphi / 2 pi. Their sum is that of cosh^2 h g.
struct OverH {
  double plain = 0, sinh2 = 0;

  [[nodiscard]] double cosh2() const { return plain + sinh2; }
  void add(double weight, const OverH& more) {
    plain += weight * more.plain;
    sinh2 += weight * more.sinh2;
  }
};

/// One shell at one u, in its rest frame. There, g over its value at r = 0 is g((cosh r - 1) / scale).
struct RestFrame {
  double cosh_eta, sinh_eta, scale;
  double end;  ///< the argument of g at r = |h_top - eta|
};

class ShellIntegrals {
 public:
  explicit ShellIntegrals(const ThermalFluid& fluid)
      : g_{fluid.inverse_nu},
        kappa_(fluid.mass / fluid.T),
        cosh_top_(fluid.cosh_top),
        sinh_top_(std::sqrt(cosh_top_ * cosh_top_ - 1)),
        top_(std::acosh(cosh_top_)),
        shells_(*expansion_shells(fluid)) {
    shells_.push_back({0, 1, 0, 0});  // the state at rest, so that R tends to 1 exactly with the expansion
  }

  void operator()(std::span<const double> u, std::span<LazyTable::Row> rows) {
    for (std::size_t j = 0; j < u.size(); ++j) rows[j] = at(std::min(u[j], FlowWindows::farthest_u));
  }

 private:
  [[nodiscard]] LazyTable::Row at(double u) {
    const std::size_t n = shells_.size();
    find_frames(std::cosh(u), std::sinh(u));
    OverH with;
    for (std::size_t k = 0; k + 1 < n; ++k) {
      const RestFrame& frame = frames_[k];
      const double weight = 2 * shells_[k].weight * g_values_[k];
      if (weight <= 1e-100 * shells_[0].weight) continue;
      with.add(weight, circles(frame, g_values_[n + k]));
      const double most_in_arcs = g_values_[n + k] * cosh_top_ * cosh_top_ * 2 * sinh_top_ * frame.sinh_eta;
      if (weight * most_in_arcs > 1e-14 * with.cosh2()) with.add(weight, arcs(frame));
    }
    const OverH without = circles(frames_.back(), g_values_.back());
    return {std::log(with.cosh2() / without.cosh2()),
            (with.sinh2 / with.cosh2()) / (without.sinh2 / without.cosh2())};
  }

  void find_frames(double cosh_u, double sinh_u) {
    const std::size_t n = shells_.size();
    frames_.resize(n);
    g_values_.resize(2 * n);
    const double rate_at_rest = kappa_ * g_.rate(kappa_ * (cosh_u - 1));
    for (std::size_t k = 0; k < n; ++k) {
      const RadialShell& shell = shells_[k];
      const double w = std::sqrt(1 + std::pow(shell.cosh_rho * sinh_u, 2));
      const double cosh_eta = shell.cosh_rho * cosh_u * (1 / w);
      const double sinh_eta = shell.sinh_rho * (1 / w);
      const double scale = (1 + g_.inverse_nu * kappa_ * (w - 1)) * (1 / kappa_) * (1 / w);
      const double end = std::max(cosh_top_ * cosh_eta - sinh_top_ * sinh_eta - 1, 0.0) / scale;
      frames_[k] = {cosh_eta, sinh_eta, scale, end};
      g_values_[k] = rate_at_rest * std::pow(shell.sinh_rho * sinh_u, 2) / (w + cosh_u);  // of w - cosh u
      g_values_[n + k] = end;
    }
    g_.apply(g_values_);
  }

  [[nodiscard]] OverH circles(const RestFrame& frame, double g_at_end) const {
    if (frame.sinh_eta > sinh_top_) return {};
    const std::array<double, 3> moments = g_.moments(frame.end, g_at_end);
    const double plain = frame.scale * moments[0];
    const double sinh2_r = frame.scale * frame.scale * (2 * moments[1] + frame.scale * moments[2]);
    const double sinh2_eta = frame.sinh_eta * frame.sinh_eta;
    return {plain, sinh2_eta * plain + (1 + 1.5 * sinh2_eta) * sinh2_r};
  }

  /// A rule in r for the arcs. Their length has a square root at both ends, which r ~ 3 s^2 - 2 s^3 takes
  /// out. The panels in s grow from the inner end, near which g has its peak and the arcs have a pole.
  void plan_arcs(const RestFrame& frame) {
    static const numerics::Rule& unit = numerics::gauss_legendre(10);
    const double eta = std::asinh(frame.sinh_eta);
    const double inner = std::abs(top_ - eta);
    const double width = 2 * std::min(top_, eta);
    const double fallen =
        std::acosh(1 + frame.scale * (frame.end + g_.fallen(3) / g_.rate(frame.end))) - inner;
    const double first = std::sqrt(std::max(std::min({inner, fallen, 1.0}), 1e-6) / width);
    r_.clear();
    weights_.clear();
    for (double lo = 0, hi = std::min(first, 1.0); lo < 1; lo = hi, hi = std::min(2 * hi, 1.0)) {
      for (std::size_t q = 0; q < unit.nodes.size(); ++q) {
        const double s = lo + (hi - lo) * (1 + unit.nodes[q]) / 2;
        r_.push_back(inner + width * s * s * (3 - 2 * s));
        weights_.push_back(3 * width * s * (1 - s) * (hi - lo) * unit.weights[q]);
      }
    }
  }

  [[nodiscard]] OverH arcs(const RestFrame& frame) {
    plan_arcs(frame);
    const std::size_t n = r_.size();
    numerics::exp_each(r_);
    for (auto* row : {&sinh_r_, &g_of_r_, &tangent_}) row->resize(n);
    double* const cosh_r = r_.data();
    // The arc is |psi| < psi_0, and `tangent` is that of psi_0 / 2.
    numerics::for_each_node(n, [frame, cosh_r, top = cosh_top_, sinh_r = sinh_r_.data(), x = g_of_r_.data(),
                                tangent = tangent_.data()](std::size_t i) {
      const double inverse = 1 / cosh_r[i];
      sinh_r[i] = (cosh_r[i] - inverse) / 2;
      cosh_r[i] = (cosh_r[i] + inverse) / 2;
      x[i] = (cosh_r[i] - 1) / frame.scale;
      const double gap = top - frame.cosh_eta * cosh_r[i];
      const double swing = frame.sinh_eta * sinh_r[i];
      tangent[i] = std::max(swing + gap, 0.0) / std::max(swing - gap, 1e-100);
    });
    g_.apply(g_of_r_);
    numerics::sqrt_each(tangent_);
    half_angle_ = tangent_;
    numerics::atan_each(half_angle_);
    OverH sum;
    for (std::size_t i = 0; i < n; ++i) {
      const double psi = 2 * half_angle_[i];
      const double twice_cos2 = 2 / (1 + tangent_[i] * tangent_[i]);
      const double sin_psi = tangent_[i] * twice_cos2;
      const double mean = frame.cosh_eta * cosh_r[i];
      const double swing = frame.sinh_eta * sinh_r_[i];
      sum.add(weights_[i] * sinh_r_[i] * g_of_r_[i] * std::numbers::inv_pi,
              {psi, (mean * mean - 1) * psi - 2 * mean * swing * sin_psi +
                        swing * swing * (psi + sin_psi * (twice_cos2 - 1)) / 2});
    }
    return sum;
  }

  ThermalFactor g_;
  double kappa_;
  double cosh_top_, sinh_top_, top_;
  std::vector<RadialShell> shells_;
  std::vector<RestFrame> frames_;
  std::vector<double> g_values_;  ///< for each shell at r = 0, over that at rest; and then at RestFrame::end
  std::vector<double> r_, weights_, sinh_r_, g_of_r_, tangent_, half_angle_;  ///< workspace of the arcs
};

}  // namespace

std::shared_ptr<LazyTable> marginal_expansion_ratio(const ThermalFluid& fluid) {
  if (fluid.beta_s == 0) return nullptr;
  // The Bjorken flow comes after the expansion, so fluids that differ only in it share their tables.
  ThermalFluid key = fluid;
  key.y_s = 0;
  return remembered(key, [&] { return std::make_shared<LazyTable>(ShellIntegrals(fluid), 10); });
}

}  // namespace rapidiff::physics
