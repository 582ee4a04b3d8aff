// Transverse expansion of a thermal state (Rizzi and Wolschin, arXiv:2408.12532), in the radial flow of
// Schnedermann, Sollfrank and Heinz (nucl-th/9307020):
//   R(h, u) = < g(x) > / g(x_rest),   the mean having the weight r dr dphi,
//   x = kappa (cosh rho cosh h cosh u - sinh rho sinh h cos phi - 1),   and x_rest is x at rho = 0.
// Let x0 be x at phi = 0. Since g has the same shape from everywhere, the mean over phi is g(x0) A(s), with
//   A(s) = < g(s (1 - cos phi)) >,   s = rate(x0) kappa sinh rho sinh h.
// For Maxwell-Juettner, A(s) = exp(-s) I0(s).

#include "physics/kernels/expansion_ratio.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "numerics/lanes_exp.hpp"
#include "physics/kernels/remembered.hpp"
#include "physics/kernels/thermal_factor.hpp"
#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {
namespace {

/// ln A and -(1 + s) d ln A / ds.
LazyTable::Row azimuthal_mean(const ThermalFactor& g, double s) {
  // The peak at phi = 0 has a width of 1 / sqrt(s).
  std::vector<double> edges{0, 1 / std::sqrt(1 + s)};
  while (edges.back() < std::numbers::pi) edges.push_back(std::min(2 * edges.back(), std::numbers::pi));
  const numerics::Rule phi = numerics::composite_rule(edges, 16);
  std::vector<double> versine(phi.nodes.size());
  std::vector<double> terms(versine.size());
  for (std::size_t i = 0; i < terms.size(); ++i) {
    versine[i] = 2 * std::pow(std::sin(phi.nodes[i] / 2), 2);
    terms[i] = s * versine[i];
  }
  g.apply(terms);
  double sum = 0;
  double fall = 0;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    sum += phi.weights[i] * terms[i];
    fall += phi.weights[i] * terms[i] * versine[i] * g.rate(s * versine[i]);
  }
  return {std::log(sum / std::numbers::pi), (1 + s) * fall / sum, 0};
}

/// azimuthal_mean() against ln(1 + s).
std::shared_ptr<LazyTable> azimuthal_table(const ThermalFactor& g) {
  return remembered(g.inverse_nu, [g] {
    const auto fill = [g](std::span<const double> x, std::span<LazyTable::Row> rows) {
      for (std::size_t i = 0; i < x.size(); ++i) rows[i] = azimuthal_mean(g, std::expm1(x[i]));
    };
    return std::make_shared<LazyTable>(fill, 6);
  });
}

/// The sum over shells that gives R at one h. Its arrays have a row for each shell, and a column for each u.
class ShellSum {
 public:
  ShellSum(const ThermalFluid& fluid, double h)
      : g_{fluid.inverse_nu},
        kappa_(fluid.mass / fluid.T),
        pT_(kappa_ * std::sinh(h)),
        mT_(kappa_ * std::cosh(h)),
        azimuthal_(azimuthal_table(g_)),
        shells_(expansion_shells(fluid)) {}

  [[nodiscard]] std::vector<double> log_ratio(std::span<const double> u) const {
    Terms& t = terms_at(u);
    numerics::log_each(t.sums);
    std::vector<double> sums(t.sums.begin(), t.sums.begin() + u.size());
    for (std::size_t j = 0; j < u.size(); ++j) sums[j] += t.log_scale[j];
    return sums;
  }

  /// The columns log, by_log_cosh_u and by_h.
  void operator()(std::span<const double> u, std::span<LazyTable::Row> rows) const {
    const Terms& t = terms_at(u);
    const std::vector<double> scaled_fall = azimuthal_->read(1, t.log1p_s);
    for (std::size_t j = 0; j < u.size(); ++j) {
      const double sum = t.sums[j];
      double by_energy = 0;  // of ln R, with mT cosh u and pT as the variables
      double by_pT = 0;
      for (std::size_t k = 0; k < shells_->size(); ++k) {
        const Shell shell((*shells_)[k]);
        const std::size_t i = k * t.columns + j;
        if (t.terms[i] < 1e-100 * sum) continue;
        const double shift = t.rate_at_rest[j] * shell.gain(t.energy[j], pT_);
        const double rate = t.rate_at_rest[j] * g_.rate(shift);
        const double s = rate * shell.sinh_rho * pT_;
        const double fall_of_A = scaled_fall[g_.inverse_nu == 0 ? k : i] / (1 + s);
        const double through_rate = g_.inverse_nu * s * fall_of_A;
        const double term = t.terms[i];
        by_energy +=
            term * rate *
            (g_.inverse_nu * shift - shell.cosh_rho_less_1 + through_rate * (1 + shell.cosh_rho_less_1));
        by_pT += term * rate * shell.sinh_rho * (1 - fall_of_A - through_rate);
      }
      rows[j] = {t.log_scale[j] + std::log(sum), t.energy[j] * by_energy / sum,
                 (pT_ * t.energy[j] / mT_ * by_energy + mT_ * by_pT) / sum};
    }
  }

 private:
  struct Shell {
    double sinh_rho, cosh_rho_less_1;

    explicit Shell(const RadialShell& shell)
        : sinh_rho(shell.sinh_rho), cosh_rho_less_1(sinh_rho * sinh_rho / (1 + shell.cosh_rho)) {}

    /// x0 - x_rest. Taking it as a whole keeps its digits in the far tails.
    [[nodiscard]] double gain(double energy, double pT) const {
      return cosh_rho_less_1 * energy - sinh_rho * pT;
    }
  };

  struct Terms {
    std::size_t columns = 0;
    numerics::Array energy, rate_at_rest, log_scale, sums;  ///< for each u
    numerics::Array log1p_s, log_A;                         ///< for Maxwell-Juettner they have one column
    numerics::Array terms;  ///< weight g(x0) A / g(x_rest), over exp(log_scale)
  };

  /// Calls body(shell, place in an array, column).
  template <class Body>
  void for_each_term(const Terms& t, const Body& body) const {
    numerics::vectorised([&, columns = t.columns]<int W>() {
      const Body local = body;
      std::size_t first = 0;
      for (const RadialShell& each : *shells_) {
        const Shell shell(each);
#pragma omp simd simdlen(W)
        for (std::size_t j = 0; j < columns; ++j) local(shell, first + j, j);
        first += columns;
      }
    });
  }

  /// In the calling thread's workspace.
  [[nodiscard]] Terms& terms_at(std::span<const double> u) const {
    thread_local Terms workspace;
    Terms& t = workspace;
    t.columns = numerics::padded(u.size());
    t.energy.assign(u.begin(), u.end());
    t.energy.resize(t.columns, u.back());
    numerics::exp_each(t.energy);
    t.rate_at_rest.resize(t.columns);
    for (std::size_t j = 0; j < t.columns; ++j) {
      t.energy[j] = mT_ * (t.energy[j] + 1 / t.energy[j]) / 2;
      t.rate_at_rest[j] = g_.rate(t.energy[j] - kappa_);
    }
    t.terms.resize(shells_->size() * t.columns);
    t.log_scale.assign(t.columns, -HUGE_VAL);
    g_.inverse_nu == 0 ? write_exponential_logs(t) : write_power_logs(t);
    t.sums.resize(t.columns);
    numerics::vectorised([&, columns = t.columns, terms = t.terms.data()]<int W>() {
      for (std::size_t j = 0; j < columns; j += W) {
        const numerics::Vec<W> top = numerics::load<W>(&t.log_scale[j]);
        numerics::Vec<W> sum{};
        double* at = terms + j;
        for (const RadialShell& shell : *shells_) {
          const auto term = 2 * shell.weight * numerics::exp_of_lanes<W>(numerics::load<W>(at) - top);
          numerics::store<W>(at, term);
          sum += term;
          at += columns;
        }
        numerics::store<W>(&t.sums[j], sum);
      }
    });
    return t;
  }

  void read_azimuthal_means(Terms& t) const {
    numerics::log_each(t.log1p_s);
    t.log_A.resize(t.log1p_s.size());
    azimuthal_->read(0, t.log1p_s, t.log_A);
  }

  void write_exponential_logs(Terms& t) const {
    t.log1p_s.clear();
    for (const RadialShell& shell : *shells_) t.log1p_s.push_back(1 + shell.sinh_rho * pT_);
    read_azimuthal_means(t);
    numerics::vectorised([&]<int W>() {
      for (std::size_t k = 0; k < shells_->size(); ++k) {
        const Shell shell((*shells_)[k]);
        const double at_no_energy = t.log_A[k] - shell.gain(0, pT_);
        for (std::size_t j = 0; j < t.columns; j += W) {
          const auto term = at_no_energy - shell.cosh_rho_less_1 * numerics::load<W>(&t.energy[j]);
          const auto top = numerics::load<W>(&t.log_scale[j]);
          numerics::store<W>(&t.terms[k * t.columns + j], term);
          numerics::store<W>(&t.log_scale[j], term > top ? term : top);
        }
      }
    });
  }

  // g(x0) = g(x_rest) g(shift).
  void write_power_logs(Terms& t) const {
    t.log1p_s.resize(t.terms.size());
    for_each_term(
        t, [g = g_, pT = pT_, energy = t.energy.data(), rate = t.rate_at_rest.data(), shift = t.terms.data(),
            s_and_1 = t.log1p_s.data()](const Shell& shell, auto i, auto j) {
          shift[i] = rate[j] * shell.gain(energy[j], pT);
          s_and_1[i] = 1 + rate[j] * g.rate(shift[i]) * shell.sinh_rho * pT;
        });
    read_azimuthal_means(t);
    g_.apply_log(t.terms);
    for_each_term(t, [terms = t.terms.data(), log_A = t.log_A.data(), top = t.log_scale.data()](
                         const Shell&, auto i, auto j) {
      const double term = terms[i] + log_A[i];
      terms[i] = term;
      top[j] = term > top[j] ? term : top[j];
    });
  }

  ThermalFactor g_;
  double kappa_;
  double pT_, mT_;  ///< in units of T
  std::shared_ptr<LazyTable> azimuthal_;
  std::shared_ptr<const std::vector<RadialShell>> shells_;
};

/// At very high pT one shell after another takes over as u grows, too abruptly for any table.
constexpr int halvings_in_u = 8;

}  // namespace

std::shared_ptr<const std::vector<RadialShell>> expansion_shells(const ThermalFluid& fluid) {
  // Far from the plateau only the centre counts, and at high pT only the surface. Both are resolved up to
  // energies of 1000 T. A power law is never steeper than about nu, and needs far fewer shells.
  const double steepest = 1 / (1e-3 + 0.7 * fluid.inverse_nu);
  const double kappa = fluid.mass / fluid.T;
  return remembered(std::array{fluid.beta_s, fluid.flow_n, kappa, steepest}, [&] {
    return std::make_shared<const std::vector<RadialShell>>(
        radial_shells(fluid.beta_s, fluid.flow_n, kappa, {steepest, steepest}));
  });
}

std::vector<double> log_expansion_ratio(const ThermalFluid& fluid, double h, std::span<const double> u) {
  constexpr std::size_t cost_of_a_table = 256;
  const ShellSum sum(fluid, h);
  if (u.size() <= cost_of_a_table) return sum.log_ratio(u);
  const auto fill = [&sum](std::span<const double> at, std::span<LazyTable::Row> rows) {
    const std::vector<double> values = sum.log_ratio(at);
    for (std::size_t j = 0; j < at.size(); ++j) rows[j] = {values[j]};
  };
  return LazyTable(fill, halvings_in_u).read(ratio::log, u);
}

std::shared_ptr<LazyTable> expansion_ratio_at(const ThermalFluid& fluid, double h) {
  return fluid.beta_s == 0 ? nullptr : std::make_shared<LazyTable>(ShellSum(fluid, h), halvings_in_u);
}

}  // namespace rapidiff::physics
