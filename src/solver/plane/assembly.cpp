#include "solver/plane/assembly.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel.hpp"
#include "solver/plane/terms.hpp"

namespace rapidiff::solver::plane {
namespace {

using numerics::Array;

/// Which of a test function and a trial function are differentiated along one axis.
enum Pairing : std::size_t { neither, trial_only, test_only, both, pairings };

/// Row (pairing, point) holds the products of all test functions a and trial functions b, at a * n + b.
Matrix shape_products(const Axis& axis) {
  const std::size_t n = axis.order() + 1;
  const std::size_t points = axis.points_per_element();
  const Shapes& shapes = axis.shapes();
  Matrix products(pairings * points, n * n);
  for (std::size_t row = 0; row < products.rows(); ++row) {
    const std::size_t pairing = row / points;
    const double* test = &((pairing & test_only) != 0 ? shapes.slopes : shapes.values)[row % points * n];
    const double* trial = &((pairing & trial_only) != 0 ? shapes.slopes : shapes.values)[row % points * n];
    for (std::size_t k = 0; k < n * n; ++k) products(row, k) = test[k / n] * trial[k % n];
  }
  return products;
}

/// Row (x pairing, i) and column (y pairing, j) receive the weight of that product of shapes at point (i, j).
/// `terms` has one row for each point of the element along x.
void fill_weights(const Space& space, std::size_t ex, std::size_t ey, std::span<const PlaneTerms> terms,
                  double step, Matrix& weights) {
  const Axis& x = space.x();
  const Axis& y = space.y();
  const std::size_t q = x.points_per_element();
  const double dx = 1 / x.half_width(ex);
  const double dy = 1 / y.half_width(ey);
  for (std::size_t i = 0; i < q; ++i) {
    for (std::size_t j = 0; j < q; ++j) {
      const PlaneTerms& t = terms[i * y.rule().nodes.size() + ey * q + j];
      const double area = x.rule().weights[ex * q + i] * y.rule().weights[ey * q + j];
      const double slope_x = t.slope_x + x.envelope_slope(ex * q + i);
      const double slope_y = t.slope_y + y.envelope_slope(ey * q + j);
      const auto set = [&](Pairing along_x, Pairing along_y, double value) {
        weights(along_x * q + i, along_y * q + j) = area * value;
      };
      set(neither, neither, 1);
      set(both, neither, step * dx * dx * t.D_xx);
      set(neither, both, step * dy * dy * t.D_yy);
      set(test_only, trial_only, step * dx * dy * t.D_xy);
      set(trial_only, test_only, step * dx * dy * t.D_xy);
      set(test_only, neither, step * dx * (t.D_xx * slope_x + t.D_xy * slope_y));
      set(neither, test_only, step * dy * (t.D_xy * slope_x + t.D_yy * slope_y));
    }
  }
}

/// From rows of x pairs and columns of y pairs to the transposed element matrix, inner unknowns first.
void reorder(const Matrix& pairs, const Skeleton& skeleton, std::size_t n, Array& matrix) {
  const std::size_t stride = pairs.stride();
  matrix.assign(n * n * stride, 0);
  for (std::size_t test_x = 0; test_x < n; ++test_x) {
    for (std::size_t trial_x = 0; trial_x < n; ++trial_x) {
      const double* from = &pairs(test_x * n + trial_x, 0);
      for (std::size_t trial_y = 0; trial_y < n; ++trial_y) {
        double* row = &matrix[skeleton.place[trial_x * n + trial_y] * stride];
        for (std::size_t test_y = 0; test_y < n; ++test_y)
          row[skeleton.place[test_x * n + test_y]] = from[test_y * n + trial_y];
      }
    }
  }
}

/// One step of Gauss-Jordan inversion in place.
template <int W>
void exchange(double* matrix, std::size_t size, std::size_t stride, std::size_t k) {
  using numerics::load;
  using numerics::store;
  double* pivot_row = matrix + k * stride;
  const double inverse = 1 / pivot_row[k];
  for (std::size_t j = 0; j < size; j += W) store<W>(pivot_row + j, inverse * load<W>(pivot_row + j));
  for (std::size_t i = 0; i < size; ++i) {
    if (i == k) continue;
    double* row = matrix + i * stride;
    const double factor = row[k];
    for (std::size_t j = 0; j < size; j += W)
      store<W>(row + j, load<W>(row + j) - factor * load<W>(pivot_row + j));
    row[k] = -factor * inverse;
  }
  pivot_row[k] = inverse;
}

/// Pivots, because a strong drift makes the matrix nearly antisymmetric.
void eliminate_inner(Array& matrix, std::size_t inner, std::size_t size) {
  const std::size_t stride = matrix.size() / size;
  std::vector<std::size_t> pivots(inner);
  numerics::vectorised([&]<int W>() {
    double* a = matrix.data();
    for (std::size_t k = 0; k < inner; ++k) {
      std::size_t best = k;
      for (std::size_t i = k + 1; i < inner; ++i) {
        if (std::abs(a[i * stride + k]) > std::abs(a[best * stride + k])) best = i;
      }
      pivots[k] = best;
      if (best != k) std::swap_ranges(a + k * stride, a + (k + 1) * stride, a + best * stride);
      exchange<W>(a, size, stride, k);
    }
  });
  for (std::size_t k = inner; k-- > 0;) {
    if (pivots[k] == k) continue;
    for (std::size_t i = 0; i < size; ++i) std::swap(matrix[i * stride + k], matrix[i * stride + pivots[k]]);
  }
}

void sum_outer_blocks(const std::vector<Array>& elements, const Skeleton& skeleton,
                      std::vector<double>& sums) {
  const std::size_t size = skeleton.inner + skeleton.outer;
  sums.assign(skeleton.rows.size(), 0);
  auto entry = skeleton.entries.begin();
  for (const Array& element : elements) {
    for (std::size_t column = skeleton.inner; column < size; ++column) {
      const double* from = &element[column * numerics::padded(size)];
      for (std::size_t row = skeleton.inner; row < size; ++row) sums[*entry++] += from[row];
    }
  }
}

}  // namespace

// Summing over y first and then over x takes order^5 operations an element instead of order^6.
void assemble(const Space& space, const PlaneOperator& generator, double step, Condensed& out) {
  const Axis& x = space.x();
  const Axis& y = space.y();
  const Skeleton& skeleton = space.skeleton();
  const std::size_t n = x.order() + 1;
  const std::size_t q = x.points_per_element();
  const std::size_t line = y.rule().nodes.size();
  const Matrix y_products = shape_products(y);
  const Matrix x_products = transposed(shape_products(x));
  const LineTerms line_terms(generator, x.rule().nodes, y.rule().nodes);

  out.elements.resize(skeleton.corners.size());
  numerics::parallel_for(x.elements(), skeleton.corners.size() * n * n * n * n * n * n, [&](std::size_t ex) {
    std::vector<PlaneTerms> terms(q * line);
    for (std::size_t i = 0; i < q; ++i) line_terms.fill(ex * q + i, {&terms[i * line], line});
    Matrix weights(pairings * q, pairings * q);
    Matrix summed_over_y(pairings * q, n * n);
    Matrix pairs(n * n, n * n);
    for (std::size_t ey = 0; ey < y.elements(); ++ey) {
      fill_weights(space, ex, ey, terms, step, weights);
      multiply(weights, y_products, summed_over_y);
      multiply(x_products, summed_over_y, pairs);
      Array& element = out.elements[ex * y.elements() + ey];
      reorder(pairs, skeleton, n, element);
      eliminate_inner(element, skeleton.inner, n * n);
    }
  });
  sum_outer_blocks(out.elements, skeleton, out.skeleton);
}

}  // namespace rapidiff::solver::plane
