#include "physics/marginal_evolution.hpp"

#include <algorithm>
#include <cmath>

#include "physics/polynomial_grid.hpp"

namespace rapidiff::physics {

MarginalEvolution::MarginalEvolution(const SourceSpec& spec, const Parameters& p)
    : problem_(std::make_shared<MarginalProblem>(spec)), served_(spec, p) {
  for (const Parameter id :
       marginal_parameters(spec.setup, p[Parameter::rho] != 0 || spec.varies(Parameter::rho))) {
    if (spec.varies(id)) varied_.push_back(id);
  }
  if (is_polynomial()) {
    use_polynomials(p);
    return;
  }
  // Every start of a fit begins on this mesh. If it already serves where they end, none need refine its own.
  std::vector<Parameters> probes{p};
  for (const double factor : {1.0, 0.4}) {
    Parameters probe = p;
    if (spec.varies(Parameter::alpha)) probe[Parameter::alpha] = -1;
    if (spec.varies(Parameter::D_dt)) probe[Parameter::D_dt] *= factor;
    if (spec.varies(Parameter::T)) probe[Parameter::T] *= 0.5 + 0.7 * factor;
    if (!varied_.empty()) probes.push_back(probe);
  }
  for (const Parameters& probe : probes)
    mesh_ = refined_mesh(probe, problem_->tolerance() / (varied_.empty() ? 1 : 4));
  use(solver::ElementPropagator(mesh_), p);
}

bool MarginalEvolution::is_polynomial() const {
  return problem_->spec().setup.solver.method == Method::polynomial;
}

const numerics::PanelGrid& MarginalEvolution::grid() const {
  return std::visit([](const auto& propagator) -> const numerics::PanelGrid& { return propagator.grid(); },
                    *propagator_);
}

void MarginalEvolution::use(Propagator propagator, const Parameters& p) {
  propagator_ = std::move(propagator);
  fields_.emplace(problem_, grid().nodes(), varied_);
  fields_->update(p, false);  // so that copies share the work on f0
  rows_.resize((varied_.size() + 1) * grid().size());
}

void MarginalEvolution::use_polynomials(const Parameters& p) {
  const SourceSpec& spec = problem_->spec();
  served_ = Neighbourhood(spec, p);
  double reach = 0;
  for (const Bin& bin : spec.bins) {
    if (bin.factor != 0) reach = std::max({reach, -bin.rapidity.lo, bin.rapidity.hi});
  }
  const std::vector<double> edges = polynomial_edges(*problem_, served_.probes(), reach);
  using Parity = solver::PolynomialPropagator::Parity;
  const bool even = problem_->is_even();
  use(solver::PolynomialPropagator(numerics::PanelGrid(even ? edges : mirrored(edges)), spec.setup.solver.M,
                                   even ? Parity::even : Parity::any),
      p);
}

const numerics::GridFunction& MarginalEvolution::initial_table(const Parameters& p) {
  if (!same_initial_state(p, tabulated_)) {
    initial_table_ = std::make_shared<numerics::GridFunction>(problem_->tabulate_initial(p));
    tabulated_ = p;
  }
  return *initial_table_;
}

solver::Mesh MarginalEvolution::refined_mesh(const Parameters& p, double tolerance) {
  return solver::refine(problem_->covering_mesh(p, mesh_), problem_->sampler(p, initial_table(p)),
                        {tolerance, spike_radius})
      .mesh;
}

std::span<const double> MarginalEvolution::evolve(const Parameters& p, bool derivatives) {
  fields_->update(p, derivatives);
  const auto changes = fields_->changes().first(derivatives ? varied_.size() : 0);
  const std::span<double> out = std::span(rows_).first((changes.size() + 1) * grid().size());
  std::visit([&](auto& propagator) { propagator.evolve(fields_->fields(), changes, out); }, *propagator_);
  return out;
}

bool MarginalEvolution::adapt(const Parameters& p) {
  if (is_polynomial()) {
    if (served_.contains(p)) return false;
    use_polynomials(p);
    return true;
  }
  solver::Mesh mesh = refined_mesh(p, problem_->tolerance());
  if (mesh == mesh_) return false;
  mesh_ = std::move(mesh);
  use(solver::ElementPropagator(mesh_), p);
  return true;
}

MarginalEvolution::Reference MarginalEvolution::reference(const Parameters& p) {
  const auto values = evolve(p, false);
  const numerics::GridFunction f{grid(), {values.begin(), values.end()}};
  if (is_polynomial()) {
    solver::Refined converged = problem_->converge(p, initial_table(p), 1e-8);
    const double error = solver::distance(f, converged.f, spike_radius) + converged.error;
    return {std::move(converged.f), error, true, error > diverging_error};
  }
  numerics::GridFunction fine = solver::solve_on(solver::halved(problem_->covering_mesh(p, mesh_)),
                                                 problem_->sampler(p, initial_table(p)));
  const double error = solver::error_safety * solver::distance(f, fine, spike_radius);
  return {std::move(fine), error, error <= problem_->tolerance(), false};
}

}  // namespace rapidiff::physics
