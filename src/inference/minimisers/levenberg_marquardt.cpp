#include <algorithm>
#include <array>
#include <cmath>

#include "inference/linearisation.hpp"
#include "inference/minimisers/bounded_step.hpp"
#include "inference/minimisers/coordinates.hpp"
#include "inference/minimisers/descent.hpp"
#include "inference/minimisers/residual_curvature.hpp"

namespace rapidiff::inference {
namespace {

/// Levenberg-Marquardt within bounds. The damping is lambda chi2, so it fades as the fit closes in, and
/// lambda follows Nielsen's rule. A step may climb, as long as it stays below one of the last three points:
/// the next one falls back into a curved valley much further along. Near a minimum, the residuals' own
/// curvature joins the model for as long as it predicts the steps better.
class LevenbergMarquardt {
 public:
  LevenbergMarquardt(Problem& problem, Minimum& point, Leg leg)
      : problem_(problem),
        point_(point),
        leg_(leg),
        coordinates_(problem.bounds(), point.x),
        step_(coordinates_.bounds()),
        here_(problem),
        trial_(problem),
        lowest_x_(point.x),
        trial_x_(point.x.size()),
        trial_u_(point.x.size()),
        damping_(point.x.size()),
        move_(point.x.size()),
        change_(point.x.size()),
        from_jacobian_(point.x.size()),
        curvature_(point.x.size()) {}

  std::vector<double> run() {
    point_.status = descend();
    if (point_.status == Status::not_converged || here_.chi2 > lowest_chi2_ + negligible(lowest_chi2_)) {
      may_climb_ = false;
      point_.x = lowest_x_;
      point_.status = descend();
    }
    for (std::size_t k = 0; k < u_.size() && point_.status == Status::converged; ++k) {
      if (leave_stationary_point(k)) point_.status = descend();
    }
    point_.chi2 = point_.status == Status::failed ? HUGE_VAL : here_.chi2;
    return std::move(here_.residuals);
  }

 private:
  static constexpr double least_lambda = 1e-15;

  [[nodiscard]] double negligible(double chi2) const { return negligible_gain(chi2) * leg_.gain_factor; }

  Status descend() {
    if (!evaluate(point_.x, here_, HUGE_VAL)) return Status::failed;
    u_ = coordinates_.from_parameters(point_.x);
    recent_chi2_.fill(lowest_chi2_ = here_.chi2);
    lambda_ = leg_.first_damping;
    curvature_.forget();
    use_curvature(false);
    double quality = 1;
    const std::size_t most_steps = leg_.most_steps.value_or(200 + 10 * u_.size());
    for (std::size_t iteration = 0; iteration < most_steps; ++iteration) {
      double gain = propose();
      // After a step that went as expected, it may be only the damping that hides a gain.
      if (gain <= negligible(here_.chi2) && quality > 0.25) {
        lambda_ = least_lambda;
        gain = propose();
      }
      // Nor may a curvature that was estimated too high hide a large one.
      if (gain <= negligible(here_.chi2) && curved_) {
        use_curvature(false);
        gain = propose();
        if (gain <= 100 * negligible(here_.chi2)) return Status::converged;
      }
      if (!std::isfinite(gain)) break;
      if (gain <= negligible(here_.chi2)) return Status::converged;
      quality = try_step(gain);
    }
    return Status::not_converged;
  }

  /// Where the data see only x_k^2, its column vanishes at 0, even on a maximum. True if a probe beside the
  /// point is lower; the point has then moved there.
  bool leave_stationary_point(std::size_t k) {
    if (here_.normal[k * u_.size() + k] > 1e-4) return false;
    for (const double nudge : {0.1, -0.1, 0.01, -0.01}) {
      trial_u_ = u_;
      trial_u_[k] += nudge;
      coordinates_.to_parameters(trial_u_, trial_x_);
      if (trial_x_[k] == point_.x[k]) continue;
      if (!evaluate(trial_x_, trial_, here_.chi2 - negligible(here_.chi2))) continue;
      point_.x = trial_x_;
      return true;
    }
    return false;
  }

  /// False unless chi2 at x is below `ceiling` and its derivatives are finite.
  bool evaluate(std::span<const double> x, Linearisation& local, double ceiling) {
    ++point_.evaluations;
    local.evaluate(problem_, x);
    if (!(local.chi2 < ceiling) || !local.form_normal_equations()) return false;
    coordinates_.transform(x, local);
    return true;
  }

  /// Puts the end of the damped step in trial_u_, and returns the fall in chi2 that the model expects.
  double propose() {
    const std::size_t n = u_.size();
    for (;;) {
      // The second term keeps rounding errors from driving a long step along a flat direction.
      for (std::size_t k = 0; k < n; ++k) {
        damping_[k] = lambda_ * (here_.chi2 + 1e-12) + 1e-13 * here_.normal[k * n + k];
      }
      if (step_.solve(u_, here_.gradient, model_, damping_, trial_u_)) break;
      if (std::isinf(lambda_)) return 0;
      if (curved_) {
        use_curvature(false);
      } else {
        lambda_ *= 10;
      }
    }
    double gain = 0;
    for (std::size_t k = 0; k < n; ++k) {
      double slope = 2 * here_.gradient[k];
      for (std::size_t j = 0; j < n; ++j) slope += model_[k * n + j] * (trial_u_[j] - u_[j]);
      gain -= slope * (trial_u_[k] - u_[k]);
    }
    return gain;
  }

  /// Returns the share of the expected gain that the step made; 0 if it climbed or was refused.
  double try_step(double expected_gain) {
    // Close to a minimum a climb is no short cut, only the overshoot that large residuals cause.
    const bool may_climb = may_climb_ && expected_gain > 0.01;
    const double ceiling =
        may_climb ? *std::max_element(recent_chi2_.begin(), recent_chi2_.end()) : here_.chi2;
    coordinates_.to_parameters(trial_u_, trial_x_);
    if (!evaluate(trial_x_, trial_, ceiling - 1e-4 * expected_gain)) {
      halve_step();
      return 0;
    }
    const double quality = std::max((here_.chi2 - trial_.chi2) / expected_gain, 0.0);
    lambda_ = std::max(least_lambda, lambda_ * std::max(0.1, 1 - std::pow(2 * quality - 1, 3)));
    const bool curved = learn_curvature(expected_gain);
    std::swap(here_, trial_);
    use_curvature(curved);
    std::swap(u_, trial_u_);
    std::swap(point_.x, trial_x_);
    recent_chi2_ = {here_.chi2, recent_chi2_[0], recent_chi2_[1]};
    if (here_.chi2 < lowest_chi2_) {
      lowest_chi2_ = here_.chi2;
      lowest_x_ = point_.x;
    }
    return quality;
  }

  void use_curvature(bool curved) {
    curved_ = curved;
    model_ = here_.normal;
    if (curved) curvature_.add_to(model_);
  }

  /// Takes in the step to the trial point, and says whether the curvature improved the gain's prediction.
  bool learn_curvature(double expected_gain) {
    if (expected_gain > 0.05 * here_.chi2) {
      curvature_.forget();
      return false;
    }
    here_.transposed_times(trial_.residuals, from_jacobian_);
    for (std::size_t k = 0; k < u_.size(); ++k) {
      move_[k] = trial_u_[k] - u_[k];
      change_[k] = trial_.gradient[k] - here_.gradient[k];
      from_jacobian_[k] = trial_.gradient[k] - coordinates_.slope(point_.x, k) * from_jacobian_[k];
    }
    const double linear_gain = expected_gain + (curved_ ? curvature_.along(move_) : 0);
    const double shortfall = linear_gain - (here_.chi2 - trial_.chi2);
    curvature_.learn(move_, change_, from_jacobian_);
    return std::abs(shortfall - curvature_.along(move_)) < std::abs(shortfall);
  }

  /// Raising lambda by a fixed factor would waste evaluations while it is too small to change the step.
  void halve_step() {
    const auto length_squared = [this] {
      double sum = 0;
      for (std::size_t k = 0; k < u_.size(); ++k) sum += std::pow(trial_u_[k] - u_[k], 2);
      return sum;
    };
    const double target = length_squared() / 4;
    do {
      lambda_ *= 2;
    } while (propose() > 0 && length_squared() > target);
  }

  Problem& problem_;
  Minimum& point_;
  Leg leg_;
  Coordinates coordinates_;
  BoundedStep step_;
  Linearisation here_, trial_;
  std::vector<double> lowest_x_, trial_x_, u_, trial_u_, damping_, move_, change_, from_jacobian_;
  ResidualCurvature curvature_;
  std::vector<double> model_;  ///< the normal matrix, with the curvature if `curved_`
  bool curved_ = false;
  std::array<double, 3> recent_chi2_{};
  double lowest_chi2_ = HUGE_VAL;
  double lambda_ = 0;
  bool may_climb_ = true;
};

}  // namespace

std::vector<double> levenberg_marquardt(Problem& problem, Minimum& point, Leg leg) {
  return LevenbergMarquardt(problem, point, leg).run();
}

}  // namespace rapidiff::inference
