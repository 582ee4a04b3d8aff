#include "solver/plane/assembly.hpp"

#include <algorithm>
#include <array>

#include "numerics/block_product.hpp"
#include "numerics/parallel.hpp"
#include "solver/plane/terms.hpp"

namespace rapidiff::solver::plane {
namespace {

/// Which of a test function and a trial function are differentiated along one axis.
enum Pairing : std::size_t { trial_only, neither, test_only, both, pairings };

/// For each pairing along x, the first and the last pairing along y with which it occurs in M + step K.
constexpr std::array<std::array<Pairing, 2>, pairings> partners{
    {{test_only, test_only}, {neither, both}, {trial_only, neither}, {neither, neither}}};

/// Row (pairing, point) holds the products of all trial functions a and test functions b, at a * n + b.
Matrix shape_products(const Axis& axis) {
  const std::size_t n = axis.order() + 1;
  const std::size_t points = axis.points_per_element();
  const Shapes& shapes = axis.shapes();
  Matrix products(pairings * points, n * n);
  for (std::size_t row = 0; row < products.rows(); ++row) {
    const auto factor = [&](Pairing alone) {
      const bool differentiated = row / points == alone || row / points == both;
      return &(differentiated ? shapes.slopes : shapes.values)[row % points * n];
    };
    const double* trial = factor(trial_only);
    const double* test = factor(test_only);
    for (std::size_t k = 0; k < n * n; ++k) products(row, k) = trial[k / n] * test[k % n];
  }
  return products;
}

/// Row (x pairing, i) and column (y pairing, j) receive the weight of that product of shapes at point (i, j).
void fill_weights(const Space& space, const Stiffness& stiffness, const Front& front, Matrix& weights) {
  const std::size_t q = space.x().points_per_element();
  for (std::size_t i = 0; i < q; ++i) {
    for (std::size_t j = 0; j < q; ++j) {
      const Flux& flux = stiffness.at(front.ex * q + i, front.ey * q + j);
      const auto weight = [&](Pairing along_x, Pairing along_y) -> double& {
        return weights(along_x * q + i, along_y * q + j);
      };
      weight(neither, neither) =
          space.x().rule().weights[front.ex * q + i] * space.y().rule().weights[front.ey * q + j];
      weight(both, neither) = flux.xx;
      weight(neither, both) = flux.yy;
      weight(test_only, trial_only) = weight(trial_only, test_only) = flux.xy;
      weight(test_only, neither) = flux.x;
      weight(neither, test_only) = flux.y;
    }
  }
}

}  // namespace

Stiffness::Stiffness(const Space& space, const PlaneOperator& generator, double step)
    : line_(space.y().rule().nodes.size()), points_(space.x().rule().nodes.size() * line_) {
  constexpr std::size_t operations_per_point = 100;
  const Axis& x = space.x();
  const Axis& y = space.y();
  const std::size_t q = x.points_per_element();
  const LineTerms line_terms(generator, x.rule().nodes, y.rule().nodes);
  numerics::parallel_for(x.elements(), operations_per_point * points_.size(), [&](std::size_t ex) {
    std::vector<PlaneTerms> terms(line_);
    const double dx = 1 / x.half_width(ex);
    for (std::size_t i = ex * q; i < (ex + 1) * q; ++i) {
      line_terms.fill(i, terms);
      for (std::size_t ey = 0; ey < y.elements(); ++ey) {
        const double dy = 1 / y.half_width(ey);
        for (std::size_t j = ey * q; j < (ey + 1) * q; ++j) {
          const PlaneTerms& t = terms[j];
          const double weight = step * x.rule().weights[i] * y.rule().weights[j];
          const double slope_x = t.slope_x + x.envelope_slope(i);
          const double slope_y = t.slope_y + y.envelope_slope(j);
          points_[i * line_ + j] = {weight * dx * dx * t.D_xx, weight * dx * dy * t.D_xy,
                                    weight * dy * dy * t.D_yy,
                                    weight * dx * (t.D_xx * slope_x + t.D_xy * slope_y),
                                    weight * dy * (t.D_xy * slope_x + t.D_yy * slope_y)};
        }
      }
    }
  });
}

// Both axes have the same order, and so the same shapes.
Assembler::Assembler(const Space& space, const Stiffness& stiffness)
    : space_(space), stiffness_(stiffness), products_(shape_products(space.x())) {}

// Summing over y first and then over x takes order^5 operations an element instead of order^6.
void Assembler::operator()(const Front& front, Matrix& transposed) const {
  const std::size_t n = space_.x().order() + 1;
  const std::size_t q = space_.x().points_per_element();
  const std::size_t stride = products_.stride();
  thread_local Matrix weights, summed_over_y, pairs;
  if (pairs.rows() != n * n) {
    weights = Matrix(pairings * q, pairings * q);
    summed_over_y = Matrix(pairings * q, n * n);
    pairs = Matrix(n * n, n * n);
  }
  fill_weights(space_, stiffness_, front, weights);
  for (std::size_t along_x = 0; along_x < pairings; ++along_x) {
    const auto [first, last] = partners[along_x];
    numerics::multiply({q, (last + 1 - first) * q, n * n},
                       {&weights(along_x * q, first * q), weights.stride()},
                       {&products_(first * q, 0), stride}, {&summed_over_y(along_x * q, 0), stride});
  }
  numerics::multiply({n * n, pairings * q, n * n}, {&products_(0, 0), 1, stride},
                     {&summed_over_y(0, 0), stride}, {&pairs(0, 0), stride});

  for (std::size_t trial_x = 0; trial_x < n; ++trial_x) {
    for (std::size_t trial_y = 0; trial_y < n; ++trial_y) {
      double* row = &transposed(front.places[trial_x * n + trial_y], 0);
      for (std::size_t test_x = 0; test_x < n; ++test_x) {
        const double* from = &pairs(trial_x * n + test_x, trial_y * n);
        const int* places = &front.places[test_x * n];
        for (std::size_t test_y = 0; test_y < n; ++test_y) row[places[test_y]] = from[test_y];
      }
    }
  }
}

}  // namespace rapidiff::solver::plane
