#include "solver/plane/projected_exponential.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "rapidiff/numerics/rational_exponential.hpp"

namespace rapidiff::solver::plane {
namespace {

using Eigen::MatrixXcd;
using Eigen::MatrixXd;

const std::vector<numerics::RationalFactor>& pade_factors() {
  static const std::vector<numerics::RationalFactor> factors = numerics::pade_exponential(8);
  return factors;
}

/// ln |R(x)|, where R is the Pade approximant of exp(-x).
double log_gain(std::complex<double> x) {
  double gain = 1;
  for (const auto& [constant, weight, pole] : pade_factors())
    gain *= std::abs(constant + (weight / (x + pole) + std::conj(weight) / (x + std::conj(pole))) / 2.0);
  return std::log(gain);
}

MatrixXcd inverse_of(const MatrixXcd& matrix) { return Eigen::PartialPivLU<MatrixXcd>(matrix).inverse(); }

/// No true mode grows, but elements too coarse for the drift in an empty tail may have some that do. This
/// moves their eigenvalues of Z to 0, which stands for instant decay. They hold no particles.
void remove_growing_modes(MatrixXd& Z, std::vector<MatrixXd>& changes, double ratio, int steps) {
  constexpr double most_folds = 5;
  if (!Z.allFinite()) return;
  const MatrixXcd identity = MatrixXcd::Identity(Z.rows(), Z.rows());
  const Eigen::VectorXcd eigenvalues = Eigen::EigenSolver<MatrixXd>(Z, false).eigenvalues();
  const MatrixXcd given = Z;
  const std::vector<MatrixXd> given_changes = changes;
  for (const std::complex<double> theta : eigenvalues) {
    if (!(steps * log_gain(ratio / steps * (1.0 / theta - 1.0)) > most_folds)) continue;
    // So close to the eigenvalue, the resolvent is its spectral projector P, up to a factor.
    MatrixXcd P = inverse_of(given - theta * (1 + 1e-12) * identity);
    P /= P.trace();
    Z -= (theta * P).real();
    if (changes.empty()) continue;
    // First-order perturbation theory, with S the resolvent on the other modes.
    const MatrixXcd S = inverse_of(theta * identity - given + P) - P;
    for (std::size_t k = 0; k < changes.size(); ++k) {
      const MatrixXcd change = given_changes[k];
      const MatrixXcd from_left = P * change;
      changes[k] -= (from_left.trace() * P + theta * (from_left * S + S * change * P)).real();
    }
  }
}

}  // namespace

// With x = step (Z^-1 - 1), a factor of the Pade approximant needs (x + pole)^-1 = Z R, where
// R = (step + (pole - step) Z)^-1. Its derivative is step R dZ R.
MatrixXd projected_exponential(MatrixXd Z, std::vector<MatrixXd> changes, double ratio) {
  const std::vector<numerics::RationalFactor>& factors = pade_factors();
  const Eigen::Index n = Z.rows();
  const int steps = std::max(8, static_cast<int>(n) / 4);
  const double step = ratio / steps;
  remove_growing_modes(Z, changes, ratio, steps);

  std::vector<MatrixXcd> R;
  std::vector<MatrixXd> whole_factors;
  for (const auto& [constant, weight, pole] : factors) {
    R.push_back(inverse_of(step * MatrixXcd::Identity(n, n) + (pole - step) * Z));
    whole_factors.emplace_back(constant * MatrixXd::Identity(n, n) + (weight * R.back()).real() * Z);
  }
  const auto count = static_cast<Eigen::Index>(changes.size());
  MatrixXd c = MatrixXd::Zero(n, 1 + count);
  c(0, 0) = 1;
  MatrixXcd sources(n, count);
  for (int repeat = 0; repeat < steps; ++repeat) {
    for (std::size_t k = 0; k < factors.size(); ++k) {
      const Eigen::VectorXcd inner = step * factors[k].weight * (R[k] * c.col(0));
      for (Eigen::Index j = 0; j < count; ++j) sources.col(j).noalias() = changes[j] * inner;
      c = whole_factors[k] * c;
      c.rightCols(count) += R[k].real() * sources.real() - R[k].imag() * sources.imag();
    }
  }
  return c;
}

}  // namespace rapidiff::solver::plane
