#include "inference/dense.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace rapidiff::inference {
namespace {

Eigen::Map<const Eigen::MatrixXd> square(std::span<const double> matrix, std::size_t n) {
  return {matrix.data(), static_cast<Eigen::Index>(n), static_cast<Eigen::Index>(n)};
}

Eigen::Map<Eigen::VectorXd> as_vector(std::span<double> v) {
  return {v.data(), static_cast<Eigen::Index>(v.size())};
}

}  // namespace

bool cholesky(std::span<double> matrix, std::size_t n) {
  if (n == 0) return true;
  Eigen::Map<Eigen::MatrixXd> map(matrix.data(), static_cast<Eigen::Index>(n), static_cast<Eigen::Index>(n));
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> in_place(map);
  return in_place.info() == Eigen::Success;
}

void solve_lower(std::span<const double> factor, std::span<double> v) {
  auto vector = as_vector(v);
  square(factor, v.size()).triangularView<Eigen::Lower>().solveInPlace(vector);
}

void solve_factored(std::span<const double> factor, std::span<double> v) {
  solve_lower(factor, v);
  auto vector = as_vector(v);
  square(factor, v.size()).transpose().triangularView<Eigen::Upper>().solveInPlace(vector);
}

EigenSystem symmetric_eigensystem(std::span<const double> matrix, std::size_t n) {
  if (n == 0) return {};
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(Eigen::MatrixXd(square(matrix, n)));
  const double* values = solver.eigenvalues().data();
  const double* vectors = solver.eigenvectors().data();
  return {{values, values + n}, {vectors, vectors + n * n}};
}

}  // namespace rapidiff::inference
