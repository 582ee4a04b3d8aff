#include "solver/plane/krylov.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "rapidiff/numerics/rational_exponential.hpp"
#include "solver/plane/sparse_solver.hpp"

namespace rapidiff::solver::plane {
namespace {

/// Z = (M + step K)^-1 M in the basis u, v_1, v_2, ... The v are orthonormal under M and span Z u - u and its
/// images. None of them holds particles, so the approximation conserves particles however short the basis.
struct Projection {
  Matrix basis;
  Eigen::MatrixXd Z;
};

Projection arnoldi(const Space& space, const SparseSolver& solver, const Matrix& u, Eigen::Index dimension) {
  const std::size_t length = u.flat().size();
  Projection result{Matrix(dimension + 1, length), Eigen::MatrixXd::Zero(dimension + 1, dimension + 1)};
  Matrix& basis = result.basis;
  std::copy_n(u.flat().begin(), length, basis.slice(0).begin());
  std::vector<double> overlaps(dimension);
  numerics::Array along(length);
  Matrix loads(dimension, length);  // M v_1, M v_2, ...
  Matrix z = space.mass_times(u);
  for (Eigen::Index k = 0; k < dimension; ++k) {
    solver.solve(z.flat());
    const std::span<double> next = z.flat();
    if (k == 0) {
      result.Z(0, 0) = 1;
      for (std::size_t i = 0; i < length; ++i) next[i] -= basis(0, i);
    }
    // Gram-Schmidt twice, as one pass loses orthogonality when the space is nearly invariant.
    for (int pass = 0; pass < 2 && k > 0; ++pass) {
      numerics::dot_rows(loads.slice(0, k), next, std::span(overlaps).first(k));
      numerics::combine_rows(overlaps, basis.slice(1, k), length, along);
      for (std::size_t i = 0; i < length; ++i) next[i] -= along[i];
      for (Eigen::Index i = 0; i < k; ++i) result.Z(i + 1, k) += overlaps[i];
    }
    Matrix load = space.mass_times(z);
    double norm = 0;
    numerics::dot_rows(next, load.flat(), {&norm, 1});
    norm = std::sqrt(std::abs(norm));
    if (norm == 0) break;
    result.Z(k + 1, k) = norm;
    const double scale = 1 / norm;
    std::transform(next.begin(), next.end(), basis.slice(k + 1).begin(), [=](double v) { return scale * v; });
    for (double& value : load.flat()) value *= scale;
    std::copy_n(load.flat().begin(), length, loads.slice(k).begin());
    z = std::move(load);
  }
  result.Z.conservativeResize(dimension, dimension);
  return result;
}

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

/// No true mode grows, but elements too coarse for the drift in an empty tail may have some that do. This
/// moves their eigenvalues of Z to 0, which stands for instant decay. They hold no particles.
Eigen::MatrixXd without_growing_modes(const Eigen::MatrixXd& Z, double ratio, int steps) {
  constexpr double most_folds = 5;
  if (!Z.allFinite()) return Z;
  const Eigen::Index n = Z.rows();
  const Eigen::VectorXcd eigenvalues = Eigen::EigenSolver<Eigen::MatrixXd>(Z, false).eigenvalues();
  Eigen::MatrixXd tamed = Z;
  for (const std::complex<double> theta : eigenvalues) {
    if (!(steps * log_gain(ratio / steps * (1.0 / theta - 1.0)) > most_folds)) continue;
    // So close to the eigenvalue, the resolvent is its spectral projector, up to a factor.
    const Eigen::MatrixXcd shifted = Z - theta * (1 + 1e-12) * Eigen::MatrixXcd::Identity(n, n);
    const Eigen::MatrixXcd resolvent = Eigen::PartialPivLU<Eigen::MatrixXcd>(shifted).inverse();
    tamed -= (theta / resolvent.trace() * resolvent).real();
  }
  return tamed;
}

/// The first column of exp(-ratio (Z^-1 - 1)), without inverting Z.
Eigen::VectorXd small_exponential(const Eigen::MatrixXd& projected, double ratio) {
  const std::vector<numerics::RationalFactor>& factors = pade_factors();
  const int steps = std::max(8, static_cast<int>(projected.rows()) / 4);
  const Eigen::MatrixXd Z = without_growing_modes(projected, ratio, steps);
  const Eigen::MatrixXd generator = ratio / steps * (Eigen::MatrixXd::Identity(Z.rows(), Z.cols()) - Z);
  Eigen::VectorXd c = Eigen::VectorXd::Unit(Z.rows(), 0);
  std::vector<Eigen::PartialPivLU<Eigen::MatrixXcd>> solvers;
  solvers.reserve(factors.size());
  for (const auto& factor : factors) solvers.emplace_back(Eigen::MatrixXcd(generator + factor.pole * Z));
  for (int step = 0; step < steps; ++step) {
    for (std::size_t k = 0; k < factors.size(); ++k) {
      const Eigen::VectorXcd load = factors[k].weight * (Z * c).eval();
      c = factors[k].constant * c + solvers[k].solve(load).real();
    }
  }
  return c;
}

}  // namespace

// One long basis, not several legs: a front that runs in from the tails looks alike at all times, so a
// shorter leg needs as many vectors.
Matrix krylov_exponential(const Space& space, const PlaneOperator& generator, Matrix u, double time,
                          int solves) {
  // The best step falls with the dimension.
  const double steps = solves / 2.0;
  thread_local Condensed matrix;
  assemble(space, generator, time / steps, matrix);
  const Projection projection = arnoldi(space, SparseSolver(space.skeleton(), matrix), u, solves);
  const Eigen::VectorXd c = small_exponential(projection.Z, steps);
  numerics::combine_rows({c.data(), static_cast<std::size_t>(solves)}, projection.basis.slice(0, solves),
                         u.flat().size(), u.flat());
  return u;
}

}  // namespace rapidiff::solver::plane
