#include "job/likelihood/pull_equations.hpp"

#include <Eigen/Core>
#include <cmath>

namespace rapidiff::job {

PullEquations::PullEquations(std::size_t count) : factor_(count * count), pulls_(count) {
  for (std::size_t k = 0; k < count; ++k) factor_[k * count + k] = 1;
}

void PullEquations::factorise() {
  const auto n = static_cast<Eigen::Index>(pulls_.size());
  Eigen::Map<Eigen::MatrixXd> factor(factor_.data(), n, n);
  // Column by column, because Eigen's blocked factorisation takes its workspace from the heap.
  for (Eigen::Index j = 0, below = n; below > 0; ++j, --below) {
    auto column = factor.col(j).tail(below);
    column = factor.row(j).tail(below);  // a row-major lower triangle is Eigen's upper one
    column[0] += 1;
    column.noalias() -= factor.bottomLeftCorner(below, j) * factor.row(j).head(j).transpose();
    column /= std::sqrt(column[0]);
  }
}

void PullEquations::solve() {
  const auto n = static_cast<Eigen::Index>(pulls_.size());
  const Eigen::Map<const Eigen::MatrixXd> factor(factor_.data(), n, n);
  Eigen::Map<Eigen::VectorXd> pulls(pulls_.data(), n);
  factor.triangularView<Eigen::Lower>().solveInPlace(pulls);
  factor.transpose().triangularView<Eigen::Upper>().solveInPlace(pulls);
}

}  // namespace rapidiff::job
