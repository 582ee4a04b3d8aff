#pragma once

#include <complex>
#include <span>
#include <vector>

#include "rapidiff/numerics/panel_grid.hpp"
#include "rapidiff/numerics/rational_exponential.hpp"
#include "solver/element_basis.hpp"

// The banded algebra of the elements method. Each vector lane holds one element. The bubbles are eliminated
// inside their elements, which leaves a tridiagonal system for the values at the edges.

namespace rapidiff::solver::element {

inline constexpr int block_size = 8;

/// One number for each element of a block.
struct alignas(64) Lane {
  double of[block_size];
};

using VectorBlock = std::array<Lane, functions>;
using MatrixBlock = std::array<VectorBlock, functions>;

[[nodiscard]] constexpr std::size_t blocks_for(std::size_t elements) {
  return (elements + block_size - 1) / block_size;
}

/// Half the width of each element; 1 in the lanes that pad the last block.
void half_widths(const numerics::PanelGrid& grid, std::span<Lane> out);

/// K_ab = sum over the nodes of phi_a' (diffusion phi_b' + advection phi_b) times the quadrature weight.
void assemble(std::span<const Lane> half_width, std::span<const double> diffusion,
              std::span<const double> advection, std::span<MatrixBlock> stiffness);

/// b_a = sum over the nodes of shares phi_a.
void project(std::span<const double> shares, std::span<VectorBlock> load);

/// The values at the nodes of the function with these coefficients.
void sample(std::span<const VectorBlock> coefficients, std::span<double> values);

/// One factor of the Pade approximant, with K + pole M factorised.
class ShiftedSystem {
 public:
  /// The solution of one complex system.
  struct Solution {
    std::vector<VectorBlock> real, imaginary;
    numerics::Array edge_real, edge_imaginary, upper_real, upper_imaginary;

    void resize(std::size_t elements);
  };

  void factorise(const numerics::RationalFactor& factor, std::size_t elements,
                 std::span<const Lane> half_width, std::span<const MatrixBlock> stiffness);

  /// f <- constant f + Re(weight u), where (K + pole M) u = M f. With `is_load`, f already holds M f.
  void apply(std::span<VectorBlock> f, bool is_load, Solution& u) const;

  /// The derivative of apply(), whose solution was `u`, when K changes by `change`.
  void apply_derivative(std::span<VectorBlock> df, bool is_load, std::span<const MatrixBlock> change,
                        const Solution& u, Solution& du) const;

 private:
  struct Block {
    MatrixBlock real, imaginary;  ///< L below the diagonal, 1 / pivot on it, U / pivot above
  };
  /// The elimination of the edge between two elements.
  struct Edge {
    std::complex<double> inverse_pivot, lower, upper;
  };

  void factorise_edges();
  void solve_edges(Solution& u) const;
  void finish(std::span<VectorBlock> f, Solution& u) const;

  numerics::RationalFactor factor_{};
  std::span<const Lane> half_width_;
  std::vector<Block> blocks_;
  std::vector<Edge> edges_;
};

}  // namespace rapidiff::solver::element
