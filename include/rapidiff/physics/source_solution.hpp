#pragma once

#include <span>
#include <vector>

#include "rapidiff/physics/model.hpp"
#include "rapidiff/physics/parameters.hpp"
#include "rapidiff/physics/setup.hpp"

namespace rapidiff::physics {

/// The distributions of one species from one source (for qg, the forward one), each normalised to 1.
/// Joint densities in (h, y) have one row for each h. What needs a parameter that was not given is empty.
/// A point source is drawn as a triangle of unit area on the two nearest points.
struct SourceSolution {
  std::vector<double> y, f_initial, f_final, f_eq, drift;
  std::vector<std::vector<double>> snapshots;  ///< f(y) at each time asked for
  std::vector<double> snapshot_errors;         ///< like `error`, for each snapshot
  std::vector<double> h, f_h_initial, f_h_final, f_joint_initial, f_joint_final;
  std::vector<std::vector<double>> joint_snapshots;  ///< for a finite Dperp_dt
  std::vector<double> eigenvalues, coefficients;     ///< polynomial method
  double mean_y = 0;
  double error = 0;    ///< estimated error of f over its peak
  double minimum = 0;  ///< the lowest value of f over its peak
  int unknowns = 0;
  bool tolerance_met = true;
};

/// Solves one source; `times` lie in [0, 1] or beyond, in units of the collision's duration.
/// Here and below, a fault that find_fault() would name throws std::invalid_argument.
[[nodiscard]] SourceSolution solve_source(const Setup& setup, const Species& species,
                                          const SourceTerm& source, const Parameters& given,
                                          std::span<const double> times = {});
[[nodiscard]] SourceSolution solve_source(const Setup& setup, const Species& species, Source source,
                                          const Parameters& given, std::span<const double> times = {});

/// The same without any distribution: only the eigenvalues, coefficients, mean and accuracy.
[[nodiscard]] SourceSolution assess_source(const Setup& setup, const Species& species,
                                           const SourceTerm& source, const Parameters& given);

/// One point of a convergence study.
struct ConvergencePoint {
  std::vector<double> eigenvalues, coefficients;  ///< polynomial method
  double error = 0;  ///< of f over its peak away from the zeros of D, against the converged solution
  int unknowns = 0;
};

/// The true error of the method, M and tolerance in setup.solver.
[[nodiscard]] ConvergencePoint measure_convergence(const Setup& setup, const Species& species,
                                                   const SourceTerm& source, const Parameters& given);
[[nodiscard]] ConvergencePoint measure_convergence(const Setup& setup, const Species& species, Source source,
                                                   const Parameters& given);

/// The marginals of a source's asymptotic state.
struct AsymptoticMarginals {
  std::vector<double> f_y;   ///< density in y
  std::vector<double> f_pT;  ///< density in pT, in 1/GeV; empty where its parameters were not given
};

[[nodiscard]] AsymptoticMarginals asymptotic_marginals(const Setup& setup, const Species& species,
                                                       const SourceTerm& source, const Parameters& given,
                                                       std::span<const double> y, std::span<const double> pT);
[[nodiscard]] AsymptoticMarginals asymptotic_marginals(const Setup& setup, const Species& species,
                                                       Source source, const Parameters& given,
                                                       std::span<const double> y, std::span<const double> pT);

/// The drift mu = D' - D Phi' of the marginal equation in y.
[[nodiscard]] std::vector<double> drift(const Setup& setup, const Species& species, const SourceTerm& source,
                                        const Parameters& given, std::span<const double> y);
[[nodiscard]] std::vector<double> drift(const Setup& setup, const Species& species, Source source,
                                        const Parameters& given, std::span<const double> y);

/// Whether D_yy vanishes somewhere, so that no particle passes from one side to the other.
[[nodiscard]] bool is_decoupled(const Setup& setup, const Species& species, const SourceTerm& source,
                                const Parameters& given);

}  // namespace rapidiff::physics
