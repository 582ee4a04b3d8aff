#include "inference/mcmc/straightened.hpp"

namespace rapidiff::inference {

Straightened::Straightened(const Problem& problem, std::span<const double> best)
    : base_(problem.clone()),
      best_(best.begin(), best.end()),
      x_(best_),
      coordinates_(base_->bounds(), best) {}

std::unique_ptr<Problem> Straightened::clone() const { return std::make_unique<Straightened>(*base_, best_); }

void Straightened::evaluate(std::span<const double> u, std::span<double> residuals,
                            std::span<double> jacobian) {
  coordinates_.to_parameters(u, x_);
  base_->evaluate(x_, residuals, jacobian);
  for (std::size_t k = 0; k < u.size() && !jacobian.empty(); ++k) {
    const std::size_t size = rows_of(k).size() + coupling_count();
    for (double& value : jacobian.first(size)) value *= coordinates_.slope(x_, k);
    jacobian = jacobian.subspan(size);
  }
}

bool Straightened::adapt(std::span<const double> u) {
  coordinates_.to_parameters(u, x_);
  return base_->adapt(x_);
}

}  // namespace rapidiff::inference
