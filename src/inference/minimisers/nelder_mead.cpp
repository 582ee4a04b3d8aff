#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <memory>
#include <new>

#include "inference/linearisation.hpp"
#include "inference/minimisers/descent.hpp"

namespace rapidiff::inference {
namespace {

class Simplex {
 public:
  Simplex(Problem& problem, Minimum& point)
      : problem_(problem), point_(point), residuals_(problem.residual_count()) {}

  std::vector<double> run() {
    point_.chi2 = chi2_at(point_.x);
    if (std::isinf(point_.chi2)) {
      point_.status = Status::failed;
      return residuals_;
    }
    // A simplex can collapse onto a bound or into a valley. Only a fresh one that gains nothing shows a
    // minimum.
    point_.status = point_.x.empty() ? Status::converged : Status::not_converged;
    for (int round = 0; round < 20 && point_.status != Status::converged; ++round) {
      const double before = point_.chi2;
      shrink_simplex(round == 0 ? 0.1 : 0.01);
      if (round > 0 && before - point_.chi2 <= 100 * negligible_gain(before))
        point_.status = Status::converged;
    }
    settle_on_bounds();
    point_.chi2 = chi2_at(point_.x);
    return residuals_;
  }

 private:
  double chi2_at(std::span<const double> x) {
    ++point_.evaluations;
    return chi_squared_into(problem_, x, residuals_);
  }

  // An exception must not unwind through NLopt's C frames.
  static double objective(unsigned n, const double* x, double* /*gradient*/, void* data) {
    auto& self = *static_cast<Simplex*>(data);
    try {
      const double chi2 = self.chi2_at({x, n});
      if (chi2 < self.point_.chi2) {
        self.point_.chi2 = chi2;
        std::copy(x, x + n, self.point_.x.begin());
      }
      return chi2;
    } catch (...) {
      self.error_ = std::current_exception();
      nlopt_force_stop(self.optimiser_.get());
      return HUGE_VAL;
    }
  }

  /// One run from a simplex whose edges are `size` times the ranges.
  void shrink_simplex(double size) {
    const Bounds& bounds = problem_.bounds();
    std::vector<double> x = point_.x;
    std::vector<double> edges(x.size());
    for (std::size_t k = 0; k < x.size(); ++k) {
      edges[k] = bounds.lower[k] < bounds.upper[k] ? size * extent(bounds, x, k) : 1;
    }
    optimiser_.reset(nlopt_create(NLOPT_LN_NELDERMEAD, static_cast<unsigned>(x.size())));
    nlopt_opt optimiser = optimiser_.get();
    if (optimiser == nullptr) throw std::bad_alloc();
    nlopt_set_min_objective(optimiser, objective, this);
    nlopt_set_lower_bounds(optimiser, bounds.lower.data());
    nlopt_set_upper_bounds(optimiser, bounds.upper.data());
    nlopt_set_initial_step(optimiser, edges.data());
    nlopt_set_ftol_rel(optimiser, negligible_gain(1) - negligible_gain(0));
    nlopt_set_ftol_abs(optimiser, negligible_gain(0));
    nlopt_set_maxeval(optimiser, static_cast<int>(1000 * x.size()));
    double chi2 = 0;
    // Whatever stopped the run, objective() has kept the lowest point.
    nlopt_optimize(optimiser, x.data(), &chi2);
    if (error_) std::rethrow_exception(error_);
  }

  /// A simplex ends a hair away from a bound that holds the minimum.
  void settle_on_bounds() {
    const Bounds& bounds = problem_.bounds();
    for (std::size_t k = 0; k < point_.x.size(); ++k) {
      for (const double bound : {bounds.lower[k], bounds.upper[k]}) {
        const double value = point_.x[k];
        if (value == bound || std::abs(value - bound) > 1e-5 * extent(bounds, point_.x, k)) continue;
        point_.x[k] = bound;
        if (chi2_at(point_.x) > point_.chi2 + negligible_gain(point_.chi2)) point_.x[k] = value;
      }
    }
  }

  Problem& problem_;
  Minimum& point_;
  std::vector<double> residuals_;
  std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser_{nullptr, nlopt_destroy};
  std::exception_ptr error_;
};

}  // namespace

std::vector<double> nelder_mead(Problem& problem, Minimum& point) { return Simplex(problem, point).run(); }

}  // namespace rapidiff::inference
