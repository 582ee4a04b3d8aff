#include "solver/plane/space.hpp"

#include <algorithm>
#include <stdexcept>

#include "numerics/parallel.hpp"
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

const std::vector<Front>& Space::fronts() const {
  std::call_once(dissected_, [&] { fronts_ = dissect(x_.elements(), y_.elements(), x_.order()); });
  return fronts_;
}

Matrix Space::start(const PlaneInitial& initial) const {
  const PlaneField f0 = project(initial, x_.load_grid(), y_.load_grid());
  return transposed(y_.fit(transposed(x_.fit(to_matrix(f0.values, f0.y.size())))));
}

Matrix Space::evolve(const PlaneOperator& generator, const Matrix& u, double time, int solves) const {
  if (time == 0) return u;
  if (generator.coupling) return krylov_exponential(*this, {generator, u}, {}, time, solves).front();
  // The two terms of a Kronecker sum commute, so there is no splitting error.
  const Matrix half_done = transposed(propagate(x_, generator.along_x, u, time, solves));
  return transposed(propagate(y_, generator.along_y, half_done, time, solves));
}

std::vector<Matrix> Space::evolve(const Evolution& evolution, std::span<const Evolution> nearby, double time,
                                  int solves) const {
  if (evolution.generator.coupling && time != 0)
    return krylov_exponential(*this, evolution, nearby, time, solves);
  // A Kronecker sum has no factorisation worth sharing.
  std::vector<Matrix> results(1 + nearby.size());
  const std::size_t operations = 50 * evolution.start.flat().size() * solves * results.size();
  numerics::parallel_for(results.size(), operations, [&](std::size_t k) {
    const Evolution& each = k == 0 ? evolution : nearby[k - 1];
    results[k] = evolve(each.generator, each.start, time, solves);
  });
  for (Matrix& result : std::span(results).subspan(1))
    std::ranges::transform(result.flat(), results[0].flat(), result.flat().begin(), std::minus());
  return results;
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
  return std::move(evolve(generator, state, time, {}).front());
}

std::vector<PlaneField> PlaneElements::evolve(const PlaneOperator& generator, const State& state, double time,
                                              std::span<const Nearby> nearby) const {
  const auto coefficients = [this](const State& given) {
    plane::Matrix u(space_->x().size(), space_->y().size());
    if (given.size() != u.flat().size()) throw std::invalid_argument("the state belongs to other elements");
    std::ranges::copy(given, u.flat().begin());
    return u;
  };
  std::vector<plane::Evolution> others;
  for (const Nearby& each : nearby)
    others.push_back({each.generator, coefficients(each.state.empty() ? state : each.state)});
  std::vector<PlaneField> fields;
  for (const plane::Matrix& u : space_->evolve({generator, coefficients(state)}, others, time, solves_))
    fields.push_back(space_->field(u));
  return fields;
}

}  // namespace rapidiff::solver
