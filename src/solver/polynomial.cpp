#include "rapidiff/solver/polynomial.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "numerics/lanes.hpp"
#include "rapidiff/numerics/orthogonal_polynomials.hpp"
#include "rapidiff/numerics/row_products.hpp"
#include "solver/unit_mass.hpp"

namespace rapidiff::solver {

using numerics::combine_rows;
using numerics::dot_rows;
using numerics::for_each_node;

PolynomialPropagator::PolynomialPropagator(numerics::PanelGrid grid, int M, Parity parity)
    : grid_(std::move(grid)),
      modes_(parity == Parity::even ? std::max(M, 0) / 2 : std::max(M, 0)),
      eigen_(modes_) {
  const std::size_t n = grid_.size();
  if (M < 0 || modes_ >= n) throw std::invalid_argument("M must lie between 0 and the number of grid nodes");
  for (auto* nodes : {&x_, &metric_, &weight_, &ratio_, &scratch_}) nodes->resize(n);
  for (auto* modes : {&c_, &decay_, &amplitude_, &projection_}) modes->resize(modes_);
  for (auto* pairs : {&matrix_, &coupling_}) pairs->resize(modes_ * modes_);
  for (std::size_t i = 0; i < n; ++i) {
    const double y = grid_.nodes()[i];
    x_[i] = parity == Parity::even ? y * y : y;
    metric_[i] = grid_.weights()[i] * (parity == Parity::even ? 4 * y * y : 1);
  }
}

void PolynomialPropagator::take_workspace() {
  thread_local std::array<numerics::Array, 4> workspace;
  const auto rows = [n = grid_.size()](numerics::Array& memory, std::size_t count) {
    memory.resize(std::max(memory.size(), count * n));
    return std::span(memory).first(count * n);
  };
  p_ = rows(workspace[0], modes_ + 1);
  dp_ = rows(workspace[1], modes_ + 1);
  psi_ = rows(workspace[2], modes_);
  dpsi_ = rows(workspace[3], modes_);
}

// G_ml = integral of f_eq D P_m' P_l'.
void PolynomialPropagator::diagonalise(const Fields& fields) {
  const std::size_t n = grid_.size();
  const double scale = equilibrium_scale_ = 1 / grid_.integrate(fields.equilibrium);
  for_each_node(n, [&](std::size_t i) {
    weight_[i] = scale * fields.equilibrium[i] * grid_.weights()[i];
    scratch_[i] = scale * fields.equilibrium[i] * metric_[i] * fields.diffusivity[i];
  });
  numerics::orthonormal_polynomials(x_, weight_, p_, dp_);
  numerics::weighted_gram(std::span(dp_).subspan(n), scratch_, matrix_);
  eigen_.compute(matrix_);
  combine_rows(eigen_.vectors(), std::span(p_).subspan(n), n, psi_);
}

void PolynomialPropagator::evolve(const Fields& fields, std::span<const Fields> changes,
                                  std::span<double> out) {
  const std::size_t n = grid_.size();
  take_workspace();
  diagonalise(fields);
  initial_shares(grid_, fields.initial, scratch_);
  dot_rows(psi_, scratch_, c_);
  for (std::size_t m = 0; m < modes_; ++m) decay_[m] = -eigen_.values()[m] * fields.time;
  numerics::exp_each(decay_);
  for (std::size_t m = 0; m < modes_; ++m) amplitude_[m] = c_[m] * decay_[m];
  combine_rows(amplitude_, psi_, n, ratio_);
  for_each_node(n, [&, scale = equilibrium_scale_](std::size_t i) {
    ratio_[i] += 1;
    out[i] = scale * fields.equilibrium[i] * ratio_[i];
  });

  if (changes.empty()) return;
  prepare_derivatives(fields.time, std::any_of(changes.begin(), changes.end(), [](const Fields& change) {
                        return !change.equilibrium.empty();
                      }));
  for (std::size_t k = 0; k < changes.size(); ++k)
    differentiate(fields, changes[k], out.subspan((k + 1) * n, n));
}

// The basis spans the same polynomials whatever the fields, so it need not be differentiated. The amplitudes
// obey S a' = -G a with S = 1 and G = diag(lambda); with e = exp(-lambda t), first-order perturbation theory
// gives
//   da_m = e_m dc_m - sum_l [dG_ml Gamma_ml + dS_ml (e_m - lambda_l Gamma_ml)] c_l,
//   Gamma_ml = (e_l - e_m) / (lambda_m - lambda_l).
// dG and dS are sums over the nodes, so the sums over l are done once for all changes. They replace the
// polynomials: row m of dp_ becomes the response of a_m to f_eq D at each node, and of p_ that to f_eq.
void PolynomialPropagator::prepare_derivatives(double time, bool equilibrium_changes) {
  const std::size_t n = grid_.size();
  const auto lambda = eigen_.values();
  for (std::size_t m = 0; m < modes_; ++m) {
    for (std::size_t l = 0; l <= m; ++l) {
      const double gap = lambda[m] - lambda[l];
      const double gamma =
          gap * time < 1e-5 ? time * (decay_[l] + decay_[m]) / 2 : (decay_[l] - decay_[m]) / gap;
      matrix_[m * modes_ + l] = -gamma * c_[l];
      matrix_[l * modes_ + m] = -gamma * c_[m];
      coupling_[m * modes_ + l] = (lambda[l] * gamma - decay_[m]) * c_[l];
      coupling_[l * modes_ + m] = (lambda[m] * gamma - decay_[l]) * c_[m];
    }
  }
  const std::span<double> to_stiffness = std::span(dp_).subspan(n);
  combine_rows(eigen_.vectors(), to_stiffness, n, dpsi_);
  combine_rows(matrix_, dpsi_, n, to_stiffness);
  for_each_node(dpsi_.size(), [&](std::size_t i) { to_stiffness[i] *= dpsi_[i]; });
  if (!equilibrium_changes) return;
  const std::span<double> to_overlap = std::span(p_).subspan(n);
  combine_rows(coupling_, psi_, n, to_overlap);
  for (std::size_t m = 0; m < modes_; ++m) {
    // The constant mode, with c_0 = 1 and lambda_0 = 0, adds -e_m.
    for_each_node(n, [&, first = m * n, e = decay_[m]](std::size_t i) {
      to_overlap[first + i] = (to_overlap[first + i] - e) * psi_[first + i];
    });
  }
}

void PolynomialPropagator::differentiate(const Fields& fields, const Fields& change, std::span<double> out) {
  const std::size_t n = grid_.size();
  const double scale = equilibrium_scale_;
  const auto add_response = [&](std::span<const double> response) {
    dot_rows(response, scratch_, projection_);
    for (std::size_t m = 0; m < modes_; ++m) amplitude_[m] += projection_[m];
  };
  const auto add_stiffness = [&](std::span<const double> equilibrium, std::span<const double> diffusivity) {
    for_each_node(
        n, [&, scale](std::size_t i) { scratch_[i] = scale * metric_[i] * equilibrium[i] * diffusivity[i]; });
    add_response(std::span(dp_).subspan(n));
  };

  std::fill(amplitude_.begin(), amplitude_.end(), 0.0);
  if (!change.initial.empty()) {
    initial_shares_change(grid_, fields.initial, change.initial, scratch_);
    add_response(psi_);
  }
  for (std::size_t m = 0; m < modes_; ++m) {
    amplitude_[m] = decay_[m] * (amplitude_[m] - change.time * eigen_.values()[m] * c_[m]);
  }
  if (!change.diffusivity.empty()) add_stiffness(fields.equilibrium, change.diffusivity);
  if (!change.equilibrium.empty()) {
    add_stiffness(change.equilibrium, fields.diffusivity);
    for_each_node(
        n, [&, scale](std::size_t i) { scratch_[i] = scale * grid_.weights()[i] * change.equilibrium[i]; });
    add_response(std::span(p_).subspan(n));
  }

  combine_rows(amplitude_, psi_, n, out);
  for_each_node(n, [&, scale](std::size_t i) { out[i] *= scale * fields.equilibrium[i]; });
  if (change.equilibrium.empty()) return;
  for_each_node(n, [&, scale](std::size_t i) { out[i] += scale * change.equilibrium[i] * ratio_[i]; });
  // The constant mode's amplitude follows from the conservation of particles.
  const double excess = scale * grid_.integrate(out);
  for_each_node(n, [&, excess](std::size_t i) { out[i] -= excess * fields.equilibrium[i]; });
}

std::vector<double> PolynomialPropagator::eigenvalues() const {
  std::vector<double> values{0};
  values.insert(values.end(), eigen_.values().begin(), eigen_.values().end());
  return values;
}

std::vector<double> PolynomialPropagator::coefficients() const {
  std::vector<double> values{1};
  values.insert(values.end(), c_.begin(), c_.end());
  return values;
}

}  // namespace rapidiff::solver
