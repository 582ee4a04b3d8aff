#include "solver/plane/sparse_solver.hpp"

#include <Eigen/SparseLU>
#include <algorithm>
#include <cmath>
#include <limits>

namespace rapidiff::solver::plane {

struct SparseSolver::Factors {
  // The skeleton is already in a better order than Eigen could find without knowing the mesh.
  Eigen::SparseLU<Eigen::SparseMatrix<double>, Eigen::NaturalOrdering<int>> lu;
};

SparseSolver::SparseSolver(const Skeleton& skeleton, const Condensed& condensed)
    : skeleton_(skeleton), elements_(condensed.elements) {
  const std::vector<double>& values = condensed.skeleton;
  if (!std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); })) return;
  const auto size = static_cast<Eigen::Index>(skeleton.unknowns.size());
  factors_ = std::make_unique<Factors>();
  factors_->lu.isSymmetric(true);
  // A pivot off the diagonal spoils the ordering, so it is a last resort.
  factors_->lu.setPivotThreshold(1e-4);
  factors_->lu.compute(Eigen::Map<const Eigen::SparseMatrix<double>>(
      size, size, static_cast<Eigen::Index>(values.size()), skeleton.column_starts.data(),
      skeleton.rows.data(), values.data()));
  if (factors_->lu.info() != Eigen::Success) factors_.reset();
}

SparseSolver::~SparseSolver() = default;

void SparseSolver::solve(std::span<double> load) const {
  if (!factors_) return std::fill(load.begin(), load.end(), std::numeric_limits<double>::quiet_NaN());
  const std::size_t inner = skeleton_.inner;
  const std::size_t size = inner + skeleton_.outer;
  const std::size_t stride = numerics::padded(size);
  const std::vector<int>& offsets = skeleton_.offsets;
  numerics::Array in(stride);
  numerics::Array out(stride);

  for (std::size_t e = 0; e < elements_.size(); ++e) {
    double* local = &load[skeleton_.corners[e]];
    for (std::size_t k = 0; k < inner; ++k) in[k] = local[offsets[k]];
    numerics::combine_rows(in, {elements_[e].data(), inner * stride}, stride, out);
    for (std::size_t k = 0; k < inner; ++k) local[offsets[k]] = out[k];
    for (std::size_t k = inner; k < size; ++k) local[offsets[k]] -= out[k];
  }

  Eigen::VectorXd reduced(skeleton_.unknowns.size());
  for (Eigen::Index k = 0; k < reduced.size(); ++k) reduced[k] = load[skeleton_.unknowns[k]];
  const Eigen::VectorXd solved = factors_->lu.solve(reduced);
  for (Eigen::Index k = 0; k < solved.size(); ++k) load[skeleton_.unknowns[k]] = solved[k];

  for (std::size_t e = 0; e < elements_.size(); ++e) {
    double* local = &load[skeleton_.corners[e]];
    for (std::size_t k = inner; k < size; ++k) in[k - inner] = local[offsets[k]];
    numerics::combine_rows(in, std::span(elements_[e]).subspan(inner * stride), stride, out);
    for (std::size_t k = 0; k < inner; ++k) local[offsets[k]] += out[k];
  }
}

}  // namespace rapidiff::solver::plane
