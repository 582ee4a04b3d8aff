#include "inference/mcmc/chain.hpp"

#include <cmath>
#include <utility>

#include "inference/linearisation.hpp"

namespace rapidiff::inference {

Chain::Chain(Straightened& problem, std::span<const Mode> modes, std::vector<double> start, Random random)
    : walks_tried(modes.size()),
      walks_taken(modes.size()),
      problem_(problem),
      modes_(modes),
      random_(random),
      x_(std::move(start)),
      proposal_(x_.size()),
      z_(x_.size()),
      residuals_(problem.residual_count()),
      chi2_(chi_squared_into(problem, x_, residuals_)),
      mode_(mode_of(x_)) {}

void Chain::step() {
  const double choice = random_.uniform();
  if (modes_.size() > 1 && choice < 0.1) {
    jump();
  } else if (choice > 0.5) {
    draw_afresh();
  } else {
    walk();
  }
}

void Chain::walk() {
  const std::size_t from = mode_;
  for (double& value : z_) value = random_.normal();
  modes_[from].colour(z_, modes_[from].step(), x_, proposal_);
  const std::size_t to = mode_of(proposal_);
  // The way back from another mode would be proposed with that mode's shape.
  const auto log_proposal = [&](const Mode& mode) {
    return -mode.whiten(proposal_, x_, z_) / (2 * mode.step() * mode.step()) - mode.log_volume() -
           static_cast<double>(mode.dimension()) * std::log(mode.step());
  };
  ++walks_tried[from];
  if (accept(to, to == from ? 0 : log_proposal(modes_[to]) - log_proposal(modes_[from]))) ++walks_taken[from];
}

void Chain::jump() {
  const std::size_t to = (mode_ + 1 + random_.bits() % (modes_.size() - 1)) % modes_.size();
  const Mode& here = modes_[mode_];
  const Mode& there = modes_[to];
  here.whiten(x_, here.centre(), z_);
  there.colour(z_, 1, there.centre(), proposal_);
  // Only a point of that mode could jump back. The correction is the Jacobian of the map.
  if (mode_of(proposal_) == to) accept(to, there.log_volume() - here.log_volume());
}

/// Student's t with four degrees of freedom about a random mode. Its heavy tails let the chain enter and
/// leave those of the posterior in one step, where a walk takes hundreds.
void Chain::draw_afresh() {
  const Mode& around = modes_[random_.bits() % modes_.size()];
  for (double& value : z_) value = random_.normal();
  const double chi2_of_four = -2 * std::log(random_.uniform() * random_.uniform());
  around.colour(z_, std::sqrt(4 / chi2_of_four), around.centre(), proposal_);
  const auto log_density = [&](std::span<const double> x) {
    double sum = 0;
    for (const Mode& mode : modes_) {
      const double power = static_cast<double>(4 + mode.dimension()) / 2;
      sum += std::exp(around.log_volume() - mode.log_volume() -
                      power * std::log1p(mode.whiten(x, mode.centre(), z_) / 4));
    }
    return std::log(sum);
  };
  accept(mode_of(proposal_), log_density(x_) - log_density(proposal_));
}

std::size_t Chain::mode_of(std::span<const double> x) {
  std::size_t nearest = 0;
  double lowest = HUGE_VAL;
  for (std::size_t m = 0; m < modes_.size() && modes_.size() > 1; ++m) {
    const double distance = modes_[m].whiten(x, modes_[m].centre(), z_) / 2 + modes_[m].log_volume();
    if (distance < lowest) {
      lowest = distance;
      nearest = m;
    }
  }
  return nearest;
}

bool Chain::accept(std::size_t mode, double log_correction) {
  const Bounds& bounds = problem_.bounds();
  for (std::size_t k = 0; k < proposal_.size(); ++k) {
    if (!(proposal_[k] >= bounds.lower[k] && proposal_[k] <= bounds.upper[k])) return false;
  }
  const double chi2 = chi_squared_into(problem_, proposal_, residuals_);
  log_correction += problem_.coordinates().log_volume(proposal_) - problem_.coordinates().log_volume(x_);
  if (!(std::log(random_.uniform()) < (chi2_ - chi2) / 2 + log_correction)) return false;
  std::swap(x_, proposal_);
  chi2_ = chi2;
  if (mode != mode_) ++crossings;
  mode_ = mode;
  return true;
}

}  // namespace rapidiff::inference
