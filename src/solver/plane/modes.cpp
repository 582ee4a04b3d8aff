#include "solver/plane/modes.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "rapidiff/numerics/symmetric_eigen.hpp"

namespace rapidiff::solver::plane {
namespace {

struct Eigensystem {
  std::vector<double> values;
  Matrix vectors;  ///< one in each row
};

Eigensystem by_own_solver(std::span<const double> packed, std::size_t n) {
  numerics::SymmetricEigen eigen(n);
  eigen.compute(packed);
  return {{eigen.values().begin(), eigen.values().end()}, to_matrix(eigen.vectors(), n)};
}

Eigensystem by_eigen(std::span<const double> packed, std::size_t n) {
  const auto size = static_cast<Eigen::Index>(n);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> eigen(
      Eigen::Map<const Eigen::MatrixXd>(packed.data(), size, size).transpose());
  return {{eigen.eigenvalues().begin(), eigen.eigenvalues().end()},
          to_matrix({eigen.eigenvectors().data(), n * n}, n)};
}

/// For a matrix that is positive but for rounding, which must not make a mode grow.
Eigensystem diagonalise(const Matrix& a) {
  constexpr std::size_t eigen_is_quicker_above = 1000;  // from `benchmark_plane eigen`
  const std::size_t n = a.rows();
  std::vector<double> packed(n * n);
  for (std::size_t i = 0; i < n; ++i) std::copy_n(&a(i, 0), n, &packed[i * n]);
  Eigensystem system = n > eigen_is_quicker_above ? by_eigen(packed, n) : by_own_solver(packed, n);
  for (double& value : system.values) value = std::max(value, 0.0);
  return system;
}

Eigensystem axis_modes(std::span<const double> weights, const Matrix& slopes) {
  std::vector<double> G(slopes.rows() * slopes.rows());
  numerics::weighted_gram(slopes.flat(), weights, G);
  return diagonalise(to_matrix(G, slopes.rows()));
}

/// Row a * n + b holds left_a right_b at each node.
Matrix pair_products(const Matrix& left, const Matrix& right) {
  const std::size_t n = left.rows();
  Matrix products(n * n, left.columns());
  for (std::size_t row = 0; row < n * n; ++row) {
    for (std::size_t i = 0; i < left.columns(); ++i) products(row, i) = left(row / n, i) * right(row % n, i);
  }
  return products;
}

/// Adds the sum over nodes of weights (X_a Y_b) (U_c V_d) to entry (a, b), (c, d).
void add_term(Matrix& sum, const Matrix& weights, const Matrix& X, const Matrix& Y, const Matrix& U,
              const Matrix& V) {
  const Matrix pairs = pair_products(X, U) * (weights * transposed(pair_products(Y, V)));
  const std::size_t n = X.rows();
  const std::size_t m = Y.rows();
  for (std::size_t x = 0; x < n * n; ++x) {
    for (std::size_t y = 0; y < m * m; ++y) sum(x / n * m + y / m, x % n * m + y % m) += pairs(x, y);
  }
}

/// Rows that are orthonormal under S, without the combinations whose norm is lost in rounding.
Matrix orthonormal_combinations(const Matrix& S) {
  constexpr double least_norm = 1e-11;
  const Eigensystem system = diagonalise(S);
  const auto lost = [&](double value) { return value < least_norm * system.values.back(); };
  const std::size_t first = std::count_if(system.values.begin(), system.values.end(), lost);
  Matrix rows(S.rows() - first, S.rows());
  for (std::size_t k = 0; k < rows.rows(); ++k) {
    const double scale = 1 / std::sqrt(system.values[first + k]);
    for (std::size_t i = 0; i < rows.columns(); ++i) rows(k, i) = scale * system.vectors(first + k, i);
  }
  return rows;
}

}  // namespace

Modes coupled_modes(const WeakForm& form, const Polynomials& P, const Polynomials& Q, const Matrix& moments,
                    double time) {
  const std::size_t m = moments.columns();
  const std::size_t size = moments.rows() * m;
  Matrix S(size, size);
  add_term(S, form.overlap, P.values, Q.values, P.values, Q.values);
  Matrix G(size, size);
  add_term(G, form.xx, P.slopes, Q.values, P.slopes, Q.values);
  add_term(G, form.xy, P.slopes, Q.values, P.values, Q.slopes);
  add_term(G, form.xy, P.values, Q.slopes, P.slopes, Q.values);
  add_term(G, form.yy, P.values, Q.slopes, P.values, Q.slopes);

  const Matrix basis = orthonormal_combinations(S);
  const Eigensystem system = diagonalise(basis * G * transposed(basis));
  const Matrix psi = system.vectors * basis;
  Modes result{{}, Matrix(moments.rows(), m)};
  for (std::size_t n = 0; n < psi.rows(); ++n) {
    double c = 0;
    for (std::size_t k = 0; k < size; ++k) c += psi(n, k) * moments(k / m, k % m);
    result.modes.push_back({system.values[n], c});
    const double amplitude = c * std::exp(-system.values[n] * time);
    for (std::size_t k = 0; k < size; ++k) result.evolved(k / m, k % m) += amplitude * psi(n, k);
  }
  return result;
}

Modes product_modes(std::span<const double> x_weights, std::span<const double> y_weights,
                    const Polynomials& P, const Polynomials& Q, const Matrix& moments, double time) {
  const Eigensystem x = axis_modes(x_weights, P.slopes);
  const Eigensystem y = axis_modes(y_weights, Q.slopes);
  Matrix c = x.vectors * moments * transposed(y.vectors);
  Modes result;
  for (std::size_t i = 0; i < c.rows(); ++i) {
    for (std::size_t j = 0; j < c.columns(); ++j) {
      result.modes.push_back({x.values[i] + y.values[j], c(i, j)});
      c(i, j) *= std::exp(-result.modes.back().eigenvalue * time);
    }
  }
  result.evolved = transposed(x.vectors) * c * y.vectors;
  return result;
}

}  // namespace rapidiff::solver::plane
