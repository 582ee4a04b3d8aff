#pragma once

#include <span>
#include <vector>

// The little dense algebra that this layer needs. Matrices are n x n and column-major.
namespace rapidiff::inference {

/// Overwrites the lower triangle of a symmetric matrix with L, where L L^T is the matrix. False if it is not
/// positive definite.
bool cholesky(std::span<double> matrix, std::size_t n);

/// v <- L^-1 v.
void solve_lower(std::span<const double> factor, std::span<double> v);

/// v <- (L L^T)^-1 v.
void solve_factored(std::span<const double> factor, std::span<double> v);

struct EigenSystem {
  std::vector<double> values;
  std::vector<double> vectors;  ///< one column for each value
};

[[nodiscard]] EigenSystem symmetric_eigensystem(std::span<const double> matrix, std::size_t n);

}  // namespace rapidiff::inference
