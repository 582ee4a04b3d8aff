#include "physics/evolution/rapidity_evolution.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "physics/evolution/faults.hpp"
#include "physics/evolution/polynomial_grid.hpp"
#include "physics/frames.hpp"

namespace rapidiff::physics {
namespace {

/// `p`, with each varied parameter of the diffusivity at the end of its range if that gives it a zero.
Parameters with_zero(const RapidityEquation& equation, Parameters p) {
  const Interval central{equation.is_even() ? 0.0 : -10.0, 10};
  for (const auto& [id, range, bounds, origin] : equation.component().diffusivity().varied()) {
    Parameters probe = p;
    probe[id] = std::max(range.min, bounds.lo);
    if (!range.contains(probe[id]) || find_fault(equation.component(), probe)) continue;
    if (zeros_among(equation.features(probe, central)).size() >
        zeros_among(equation.features(p, central)).size())
      p = probe;
  }
  return p;
}

}  // namespace

RapidityEvolution::RapidityEvolution(const Component& component, const Parameters& p)
    : equation_(std::make_shared<RapidityEquation>(component)), validity_(equation_->shape().varied(), p) {
  anchor(is_polynomial() ? polynomial_mesh(p) : first_mesh(p), p);
}

bool RapidityEvolution::is_polynomial() const {
  return equation_->component().solver().method == Method::polynomial;
}

const numerics::PanelGrid& RapidityEvolution::grid() const {
  return std::visit([](const auto& propagator) -> const numerics::PanelGrid& { return propagator.grid(); },
                    *propagator_);
}

const InitialProfile& RapidityEvolution::initial_profile(const Parameters& p) {
  const InitialState& initial = equation_->component().initial();
  if (!initial_profile_ || !agree(initial.varied(), p, profiled_)) {
    initial_profile_ = std::make_shared<InitialProfile>(initial, p);
    profiled_ = p;
  }
  return *initial_profile_;
}

// Every start of a fit begins on this mesh. If it is already fine enough where they end, none need refine its
// own. So it is also made for a diffusivity with a zero, a shorter time, and a warmer and a colder state; the
// factors are those with which most starts of the paper's fits keep it.
solver::Mesh RapidityEvolution::first_mesh(const Parameters& p) {
  const Component& component = equation_->component();
  const bool fitted = !component.varied().empty();
  const double tolerance = equation_->tolerance() / (fitted ? 4 : 1);
  solver::Mesh mesh = equation_->problem(p, initial_profile(p), tolerance).refined().mesh;
  if (!fitted) return mesh;
  const Parameters deepest = with_zero(*equation_, p);
  for (const double factor : {1.0, 0.4}) {
    Parameters probe = deepest;
    if (contains(component.varied(), Parameter::D_dt)) probe[Parameter::D_dt] *= factor;
    for (const auto& [id, range, bounds, origin] : equation_->shape().varied()) {
      if (range.min == 0 && !range.min_allowed) probe[id] *= 0.5 + 0.7 * factor;
    }
    if (!find_fault(component, probe))
      mesh = equation_->problem(probe, initial_profile(probe), tolerance, 1, mesh).refined().mesh;
  }
  return mesh;
}

solver::Mesh RapidityEvolution::polynomial_mesh(const Parameters& p) {
  validity_ = GridValidity(equation_->shape().varied(), p);
  double reach = 0;
  for (const Bin& bin : equation_->component().bins()) {
    if (bin.factor != 0) reach = std::max(reach, farthest_rapidity(bin));
  }
  return {polynomial_edges(*equation_, p, validity_.probes(), reach)};
}

void RapidityEvolution::anchor(solver::Mesh mesh, const Parameters& p) {
  mesh_ = std::move(mesh);
  find_features_ = [equation = equation_, range = Interval{mesh_.edges.front(), mesh_.edges.back()},
                    polynomial = is_polynomial()](const Parameters& at) {
    return polynomial ? polynomial_features(*equation, at, range) : equation->features(at, range);
  };
  anchors_ =
      Anchors(find_features_, p,
              joined(joined(equation_->component().diffusivity().varied(), equation_->shape().varied()),
                     equation_->component().initial().varied()));
  use(mesh_, p);
}

void RapidityEvolution::use(const solver::Mesh& mesh, const Parameters& p) {
  using Parity = solver::PolynomialPropagator::Parity;
  if (is_polynomial()) {
    propagator_ =
        solver::PolynomialPropagator(numerics::PanelGrid(mesh.edges), equation_->component().solver().M,
                                     equation_->is_even() ? Parity::even : Parity::any);
  } else {
    propagator_ = solver::ElementPropagator(mesh);
  }
  fields_.emplace(*equation_, grid(), find_features_(p));
  fields_->update(p, false);  // so that copies share the work on f0
  rows_.resize((varied().size() + 1) * grid().size());
}

solver::Mesh RapidityEvolution::followed_mesh(const Parameters& p) const {
  solver::Mesh mesh{anchors_.moved(mesh_.edges, p), mesh_.steps};
  const InitialState& initial = equation_->component().initial();
  if (initial.is_broad() || initial.varied().empty()) return mesh;
  const Interval start = extent(initial.outline(p));
  extend(mesh.edges, {equation_->is_even() ? 0 : start.lo, start.hi}, 1);
  return mesh;
}

bool RapidityEvolution::follows() const {
  const InitialState& initial = equation_->component().initial();
  return !moving().empty() || !(initial.is_broad() || initial.varied().empty());
}

bool RapidityEvolution::follow(const Parameters& p) {
  if (!follows()) return false;
  const solver::Mesh mesh = followed_mesh(p);
  if (mesh.edges == grid().edges()) return false;
  use(mesh, p);
  return true;
}

std::span<const double> RapidityEvolution::evolve(const Parameters& p, bool derivatives) {
  fields_->update(p, derivatives);
  const auto changes = fields_->changes().first(derivatives ? varied().size() : 0);
  const std::span<double> out = std::span(rows_).first((changes.size() + 1) * grid().size());
  std::visit([&](auto& propagator) { propagator.evolve(fields_->fields(), changes, out); }, *propagator_);
  return out;
}

bool RapidityEvolution::has_diverged() const {
  if (!is_polynomial()) return false;
  const auto [lowest, highest] = std::ranges::minmax(std::span(rows_).first(grid().size()));
  return lowest < -diverging_error * highest;
}

double RapidityEvolution::steepness(const Parameters& p) {
  const Component& component = equation_->component();
  double steepest = needs_steepness(component) ? steepness_of(component, grid(), evolve(p, false)) : 0;
  if (!component.has_moving_frame()) return steepest;
  // The spike at a zero of D is sharper than its slope shows. Below this width it holds too few particles to
  // matter; the sweep over frames in tests/physics/yield_model_test.cpp shows whether that is so.
  constexpr double thinnest = 0.03;
  for (const double zero :
       zeros_among(equation_->features(p, {grid().edges().front(), grid().edges().back()})))
    steepest = std::max(steepest, 1 / std::max(equation_->spike_width(p, zero, 1), thinnest));
  return steepest;
}

bool RapidityEvolution::adapt(const Parameters& p) {
  const solver::Mesh present = followed_mesh(p);
  solver::Mesh mesh = present;
  if (!is_polynomial()) {
    mesh = equation_->problem(p, initial_profile(p), equation_->tolerance(), 1, present).refined().mesh;
  } else if (validity_.contains(p)) {
    add_features(mesh.edges, find_features_(p));
  } else {
    mesh = polynomial_mesh(p);
  }
  if (mesh == present) return false;
  anchor(std::move(mesh), p);
  return true;
}

RapidityEvolution::Reference RapidityEvolution::reference(const Parameters& p) {
  const auto values = evolve(p, false);
  const numerics::GridFunction f{grid(), {values.begin(), values.end()}};
  if (is_polynomial()) {
    const RapidityEquation::Problem problem = equation_->problem(p, initial_profile(p), 1e-8);
    solver::Refined converged = problem.refined();
    const double error = solver::distance(f, converged.f, problem.goal) + converged.error;
    return {std::move(converged.f), error, true, error > diverging_error};
  }
  const RapidityEquation::Problem problem =
      equation_->problem(p, initial_profile(p), equation_->tolerance(), 1, followed_mesh(p));
  numerics::GridFunction fine = solver::solve_on(solver::halved(problem.mesh), problem.sample);
  const double error = solver::error_safety * solver::distance(f, fine, problem.goal);
  return {std::move(fine), error, error <= equation_->tolerance(), false};
}

}  // namespace rapidiff::physics
