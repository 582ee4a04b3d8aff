#include "physics/marginal_fields.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/lanes.hpp"

namespace rapidiff::physics {

std::vector<Parameter> marginal_parameters(const Setup& setup, bool sheared) {
  const AsymptoticStateInfo& state = asymptotic_state(setup.asymptotic);
  std::vector<Parameter> all{Parameter::D_dt, Parameter::alpha,  Parameter::width,
                             Parameter::Q0sq, Parameter::lambda, Parameter::rho};
  all.insert(all.end(), state.rapidity_parameters.begin(), state.rapidity_parameters.end());
  if (sheared) all.insert(all.end(), state.transverse_parameters.begin(), state.transverse_parameters.end());
  return all;
}

MarginalFields::MarginalFields(std::shared_ptr<const MarginalProblem> problem, std::span<const double> y,
                               std::vector<Parameter> by)
    : problem_(std::move(problem)),
      by_(std::move(by)),
      y_(y.begin(), y.end()),
      bump_(y.size()),
      shear_(y.size()) {
  const bool polynomial = problem_->spec().setup.solver.method == Method::polynomial;
  const numerics::Array nodes(y.size());
  // Each method reads f_eq in one form only.
  solver::Fields of_state;
  (polynomial ? of_state.equilibrium : of_state.slope) = nodes;
  solver::Fields of_operator = of_state;
  of_operator.diffusivity = nodes;
  fields_ = of_operator;
  fields_.initial = nodes;
  for (const Parameter id : by_) {
    solver::Fields& change = changes_.emplace_back();
    bool analytic = true;
    if (id == Parameter::D_dt) {
      change.time = 1;
    } else if (id == Parameter::alpha) {
      change.diffusivity = nodes;
    } else if (id == Parameter::Q0sq || id == Parameter::lambda) {
      change.initial = nodes;
    } else if (id == Parameter::T && problem_->state().differentiates_by_T()) {
      change = of_state;
    } else {
      below_ = change = of_operator;
      analytic = false;
    }
    by_differences_.push_back(!analytic);
  }
}

solver::Fields& MarginalFields::change_by(Parameter id) {
  const std::size_t k = std::find(by_.begin(), by_.end(), id) - by_.begin();
  return k < by_.size() && !by_differences_[k] ? changes_[k] : unvaried_;
}

void MarginalFields::update(const Parameters& p, bool with_changes) {
  const auto moved = [&](Parameter id) { return p[id] != sampled_[id]; };
  if (!same_initial_state(p, sampled_)) {
    problem_->sample_initial(p, y_, fields_.initial, change_by(Parameter::Q0sq).initial,
                             change_by(Parameter::lambda).initial);
  }
  if (moved(Parameter::width)) {
    for (std::size_t i = 0; i < y_.size(); ++i) bump_[i] = bump_less_one(p[Parameter::width], y_[i]);
  }
  if (moved(Parameter::rho) || p[Parameter::rho] != 0) problem_->shear_factor(p, y_, shear_);
  sampled_ = p;

  solver::Fields& by_T = with_changes ? change_by(Parameter::T) : unvaried_;
  problem_->state().marginal(p, y_, {fields_.equilibrium, fields_.slope, {}, by_T.equilibrium, by_T.slope});
  numerics::for_each_node(y_.size(), [&, alpha = p[Parameter::alpha]](std::size_t i) {
    fields_.diffusivity[i] = ((1 + alpha) + alpha * bump_[i]) * shear_[i];
  });
  fields_.time = p[Parameter::D_dt];
  if (!with_changes) return;
  numerics::Array& by_alpha = change_by(Parameter::alpha).diffusivity;
  numerics::for_each_node(by_alpha.size(), [&](std::size_t i) { by_alpha[i] = (1 + bump_[i]) * shear_[i]; });
  for (std::size_t k = 0; k < by_.size(); ++k) {
    if (by_differences_[k]) difference(p, by_[k], changes_[k]);
  }
}

// The fields are cheap and smooth, so central differences of them are good to 7 digits; the solve is not
// repeated.
void MarginalFields::difference(const Parameters& p, Parameter id, solver::Fields& change) {
  const Range range = info(id).range;
  const double step = 2e-5 * (range.contains(0) ? 1 : std::abs(p[id]));
  Parameters above = p;
  Parameters below = p;
  if (range.contains(p[id] + step)) above[id] += step;
  if (range.contains(p[id] - step)) below[id] -= step;
  problem_->sample_operator(above, y_, change);
  problem_->sample_operator(below, y_, below_);
  change.time = 0;
  for (const auto field :
       {&solver::Fields::equilibrium, &solver::Fields::slope, &solver::Fields::diffusivity}) {
    numerics::Array& values = change.*field;
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = (values[i] - (below_.*field)[i]) / (above[id] - below[id]);
  }
}

}  // namespace rapidiff::physics
