#include "rapidiff/solver/elements.hpp"

#include <algorithm>
#include <stdexcept>

#include "numerics/lanes.hpp"
#include "solver/element_system.hpp"
#include "solver/unit_mass.hpp"

namespace rapidiff::solver {
namespace {

constexpr int element_pade_degree = 8;

/// One for each thread, so that all the species and sources of a fit work in the same cache lines.
/// Slot 0 is for f, and slot k + 1 for its derivative along change k.
struct ElementWorkspace {
  std::size_t blocks = 0;
  numerics::Array diffusion, advection;
  std::vector<element::Lane> half_widths;
  std::vector<element::MatrixBlock> matrices;
  std::vector<element::VectorBlock> vectors;
  std::array<element::ShiftedSystem, element_pade_degree / 2> systems;
  element::ShiftedSystem::Solution u, du;

  void prepare(const numerics::PanelGrid& grid, std::size_t slots) {
    blocks = element::blocks_for(grid.panels());
    diffusion.resize(grid.size());
    advection.resize(grid.size());
    half_widths.resize(blocks);
    element::half_widths(grid, half_widths);
    matrices.resize(std::max(matrices.size(), slots * blocks));
    vectors.assign(slots * blocks, {});
    u.resize(grid.panels());
    du.resize(grid.panels());
  }
  std::span<element::MatrixBlock> stiffness(std::size_t slot) { return {&matrices[slot * blocks], blocks}; }
  std::span<element::VectorBlock> state(std::size_t slot) { return {&vectors[slot * blocks], blocks}; }

  /// K for one step, from D dt and Phi'.
  void set_up(const numerics::PanelGrid& grid, const Fields& fields, int steps) {
    numerics::for_each_node(grid.size(), [&, dt = fields.time / steps](std::size_t i) {
      diffusion[i] = dt * fields.diffusivity[i];
      advection[i] = diffusion[i] * fields.slope[i];
    });
    element::assemble(half_widths, diffusion, advection, stiffness(0));
    initial_shares(grid, fields.initial, diffusion);
    element::project(diffusion, state(0));
  }

  /// The derivative of set_up().
  void set_up_change(const numerics::PanelGrid& grid, const Fields& fields, const Fields& change, int steps,
                     std::size_t slot) {
    using numerics::for_each_node;
    const std::size_t n = grid.size();
    const double dt = fields.time / steps;
    for_each_node(n, [&, longer = change.time / steps](std::size_t i) {
      diffusion[i] = longer * fields.diffusivity[i];
    });
    if (!change.diffusivity.empty())
      for_each_node(n, [&, dt](std::size_t i) { diffusion[i] += dt * change.diffusivity[i]; });
    for_each_node(n, [&](std::size_t i) { advection[i] = diffusion[i] * fields.slope[i]; });
    if (!change.slope.empty()) {
      for_each_node(n,
                    [&, dt](std::size_t i) { advection[i] += dt * fields.diffusivity[i] * change.slope[i]; });
    }
    element::assemble(half_widths, diffusion, advection, stiffness(slot));
    if (change.initial.empty()) return;
    initial_shares_change(grid, fields.initial, change.initial, diffusion);
    element::project(diffusion, state(slot));
  }
};

}  // namespace

ElementPropagator::ElementPropagator(const Mesh& mesh) : grid_(mesh.edges), steps_(mesh.steps) {
  if (steps_ < 1) throw std::invalid_argument("a mesh needs at least one time step");
}

void ElementPropagator::evolve(const Fields& fields, std::span<const Fields> changes,
                               std::span<double> out) const {
  static const std::vector<numerics::RationalFactor> factors =
      numerics::pade_exponential(element_pade_degree);
  thread_local ElementWorkspace of_thread;
  ElementWorkspace& work = of_thread;
  work.prepare(grid_, changes.size() + 1);
  work.set_up(grid_, fields, steps_);
  for (std::size_t k = 0; k < changes.size(); ++k)
    work.set_up_change(grid_, fields, changes[k], steps_, k + 1);
  for (std::size_t j = 0; j < factors.size(); ++j) {
    work.systems[j].factorise(factors[j], grid_.panels(), work.half_widths, work.stiffness(0));
  }

  bool is_load = true;
  for (int step = 0; step < steps_; ++step) {
    for (const element::ShiftedSystem& system : work.systems) {
      system.apply(work.state(0), is_load, work.u);
      for (std::size_t slot = 1; slot <= changes.size(); ++slot) {
        system.apply_derivative(work.state(slot), is_load, work.stiffness(slot), work.u, work.du);
      }
      is_load = false;
    }
  }
  for (std::size_t slot = 0; slot <= changes.size(); ++slot) {
    element::sample(work.state(slot), out.subspan(slot * grid_.size(), grid_.size()));
  }
}

}  // namespace rapidiff::solver
