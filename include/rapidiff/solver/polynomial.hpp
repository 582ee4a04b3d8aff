#pragma once

#include <span>
#include <vector>

#include "rapidiff/numerics/panel_grid.hpp"
#include "rapidiff/numerics/symmetric_eigen.hpp"
#include "rapidiff/solver/fields.hpp"

namespace rapidiff::solver {

/// The method of Rizzi and Wolschin (arXiv:2408.12532):  f = f_eq sum_m c_m psi_m exp(-lambda_m t),  where
/// the psi_m diagonalise the operator among the polynomials of degree M or less.
class PolynomialPropagator {
 public:
  enum class Parity {
    any,
    even  ///< the fields are even, the grid covers y >= 0, and only the even modes are kept
  };

  PolynomialPropagator(numerics::PanelGrid grid, int M, Parity parity);

  [[nodiscard]] const numerics::PanelGrid& grid() const { return grid_; }

  /// Writes f at the nodes to the first row of `out`, normalised to 1 on the grid, and its derivative along
  /// each of `changes` to the rows after it. Allocates nothing after a thread's first call.
  void evolve(const Fields& fields, std::span<const Fields> changes, std::span<double> out);

  /// Of the last evolve(), from lambda_0 = 0 and c_0 = 1.
  [[nodiscard]] std::vector<double> eigenvalues() const;
  [[nodiscard]] std::vector<double> coefficients() const;

 private:
  void take_workspace();
  void diagonalise(const Fields& fields);
  void prepare_derivatives(double time, bool equilibrium_changes);
  void differentiate(const Fields& fields, const Fields& change, std::span<double> out);

  numerics::PanelGrid grid_;
  std::size_t modes_;  ///< without the constant one, which never decays
  numerics::SymmetricEigen eigen_;
  double equilibrium_scale_ = 0;
  // At the nodes. The polynomials' variable x is y, or y^2 for even ones; metric_ is the weight times
  // (dx/dy)^2.
  numerics::Array x_, metric_, weight_, ratio_, scratch_;
  // One row of nodes for each mode, valid within evolve(). A thread's propagators all use one workspace,
  // which keeps a fit of many collisions in the processor's cache.
  std::span<double> p_, dp_, psi_, dpsi_;
  // One number for each mode, or pair of modes.
  std::vector<double> c_, decay_, amplitude_, projection_, matrix_, coupling_;
};

}  // namespace rapidiff::solver
