#pragma once

#include <memory>

#include "solver/plane/assembly.hpp"

namespace rapidiff::solver::plane {

/// Solves with a condensed matrix, through a sparse LU factorisation of its skeleton.
class SparseSolver {
 public:
  /// The arguments must outlive the object.
  SparseSolver(const Skeleton& skeleton, const Condensed& condensed);
  ~SparseSolver();

  /// The solution takes the place of the load. It is NaN if the matrix is singular or not finite.
  void solve(std::span<double> load) const;

 private:
  struct Factors;

  const Skeleton& skeleton_;
  const std::vector<numerics::Array>& elements_;
  std::unique_ptr<Factors> factors_;
};

}  // namespace rapidiff::solver::plane
