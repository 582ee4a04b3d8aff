#include "solver/plane/space.hpp"

#include <algorithm>
#include <stdexcept>

#include "rapidiff/numerics/rational_exponential.hpp"
#include "solver/plane/krylov.hpp"

namespace rapidiff::solver {
namespace plane {
namespace {

/// Evolves each column of u along the axis.
Matrix propagate(const Axis& axis, const AxisFunction& terms, Matrix u, double time, int solves) {
  static const std::vector<numerics::RationalFactor> factors = numerics::pade_exponential(8);
  const int steps = solves / static_cast<int>(factors.size());
  const Band stiffness = axis.stiffness(terms);
  std::vector<BandSolver> solvers;
  solvers.reserve(factors.size());
  for (const auto& factor : factors) solvers.emplace_back(factor.pole, axis.mass(), time / steps, stiffness);
  for (int step = 0; step < steps; ++step) {
    for (std::size_t k = 0; k < factors.size(); ++k)
      solvers[k].update(factors[k].constant, factors[k].weight, axis.mass() * u, u);
  }
  return u;
}

}  // namespace

Space::Space(const PlaneResolution& resolution, int parts)
    : x_(resolution.x, resolution.order, parts), y_(resolution.y, resolution.order, parts) {
  if (resolution.solves < 8) throw std::invalid_argument("an evolution needs at least 8 solves");
}

const Skeleton& Space::skeleton() const {
  std::call_once(skeleton_built_,
                 [&] { skeleton_ = make_skeleton(x_.elements(), y_.elements(), x_.order()); });
  return skeleton_;
}

Matrix Space::start(const PlaneInitial& initial) const {
  const PlaneField f0 = project(initial, x_.load_grid(), y_.load_grid());
  return transposed(y_.fit(transposed(x_.fit(to_matrix(f0.values, f0.y.size())))));
}

Matrix Space::evolve(const PlaneOperator& generator, const Matrix& u, double time, int solves) const {
  if (time == 0) return u;
  if (generator.coupling) return krylov_exponential(*this, generator, u, time, solves);
  // The two terms of a Kronecker sum commute, so there is no splitting error.
  const Matrix half_done = transposed(propagate(x_, generator.along_x, u, time, solves));
  return transposed(propagate(y_, generator.along_y, half_done, time, solves));
}

PlaneField Space::field(const Matrix& u) const {
  return {x_.grid(), y_.grid(), x_.sample(transposed(y_.sample(transposed(u)))).release()};
}

Matrix Space::mass_times(const Matrix& u) const { return transposed(y_.mass() * transposed(x_.mass() * u)); }

}  // namespace plane

PlaneElements::PlaneElements(const PlaneResolution& resolution)
    : space_(std::make_shared<const plane::Space>(resolution, plane::sample_parts)),
      solves_(resolution.solves) {}

PlaneElements::State PlaneElements::start(const PlaneInitial& initial) const {
  const plane::Matrix u = space_->start(initial);
  return {u.flat().begin(), u.flat().end()};
}

PlaneField PlaneElements::evolve(const PlaneOperator& generator, const State& state, double time) const {
  plane::Matrix u(space_->x().size(), space_->y().size());
  if (state.size() != u.flat().size()) throw std::invalid_argument("the state belongs to other elements");
  std::copy(state.begin(), state.end(), u.flat().begin());
  return space_->field(space_->evolve(generator, u, time, solves_));
}

}  // namespace rapidiff::solver
