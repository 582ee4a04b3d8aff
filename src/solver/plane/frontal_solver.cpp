#include "solver/plane/frontal_solver.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "numerics/block_product.hpp"
#include "numerics/lanes.hpp"
#include "numerics/parallel.hpp"

namespace rapidiff::solver::plane {
namespace {

using numerics::Into;
using numerics::load;
using numerics::padded;
using numerics::store;

/// One step of Gauss-Jordan inversion in place.
template <int W>
void exchange(double* matrix, std::size_t rows, std::size_t columns, std::size_t k) {
  const std::size_t stride = padded(columns);
  double* pivot_row = matrix + k * stride;
  const double inverse = 1 / pivot_row[k];
  for (std::size_t j = 0; j < columns; j += W) store<W>(pivot_row + j, inverse * load<W>(pivot_row + j));
  for (std::size_t i = 0; i < rows; ++i) {
    if (i == k) continue;
    double* row = matrix + i * stride;
    const double factor = row[k];
    for (std::size_t j = 0; j < columns; j += W)
      store<W>(row + j, load<W>(row + j) - factor * load<W>(pivot_row + j));
    row[k] = -factor * inverse;
  }
  pivot_row[k] = inverse;
}

/// Turns the padded rows (S, B), with S square, into (S^-1, S^-1 B).
/// Pivots, because a strong drift makes S nearly antisymmetric.
void invert_square_part(double* matrix, std::size_t rows, std::size_t columns) {
  const std::size_t stride = padded(columns);
  std::vector<std::size_t> pivots(rows);
  numerics::vectorised([&]<int W>() {
    for (std::size_t k = 0; k < rows; ++k) {
      std::size_t best = k;
      for (std::size_t i = k + 1; i < rows; ++i) {
        if (std::abs(matrix[i * stride + k]) > std::abs(matrix[best * stride + k])) best = i;
      }
      pivots[k] = best;
      if (best != k) std::swap_ranges(matrix + k * stride, matrix + (k + 1) * stride, matrix + best * stride);
      exchange<W>(matrix, rows, columns, k);
    }
  });
  for (std::size_t k = rows; k-- > 0;) {
    if (pivots[k] == k) continue;
    for (std::size_t i = 0; i < rows; ++i) std::swap(matrix[i * stride + k], matrix[i * stride + pivots[k]]);
  }
}

void add_at(std::span<const int> places, const Matrix& part, Matrix& sum) {
  for (std::size_t i = 0; i < places.size(); ++i) {
    double* row = &sum(places[i], 0);
    const double* from = &part(i, 0);
    for (std::size_t j = 0; j < places.size(); ++j) row[places[j]] += from[j];
  }
}

/// The rows of a load, which are `width` long.
struct LoadRows {
  std::span<double> all;
  std::size_t width;

  /// Calls visit(entry of the load, entry of `local`) for the rows of `unknowns`.
  template <class Visit>
  void pair(std::span<const int> unknowns, double* local, const Visit& visit) const {
    if (width == 1) {
      for (const int unknown : unknowns) visit(all[unknown], *local++);
      return;
    }
    for (const int unknown : unknowns) {
      for (std::size_t first = 0; first < width; first += numerics::max_lanes) {
        double* __restrict row = &all[unknown * width + first];
        double* __restrict own = local;
#pragma omp simd
        for (std::size_t lane = 0; lane < numerics::max_lanes; ++lane) visit(row[lane], own[lane]);
        local += numerics::max_lanes;
      }
    }
  }

  /// out = in times the padded rows `factor`, for each load.
  void times(const double* in, std::size_t rows, const double* factor, std::size_t columns,
             double* out) const {
    if (width == 1)
      return numerics::multiply({1, rows, columns}, {in, 0}, {factor, padded(columns)}, {out, 0});
    // The product reads `factor` by columns, which the processor does not foresee.
    constexpr std::size_t line = numerics::max_lanes;
    const double* ahead = factor + rows * padded(columns);
    for (std::size_t first = 0; first < columns; first += line) {
      for (std::size_t k = 0; k < rows; ++k, ahead += line) __builtin_prefetch(ahead, 0, 2);
      numerics::multiply({std::min(line, columns - first), rows, width}, {factor + first, 1, padded(columns)},
                         {in, width}, {out + first * width, width});
    }
  }
};

}  // namespace

void FrontalSolver::factorise(std::span<const Front> fronts, const ElementMatrix& element) {
  fronts_ = fronts;
  forward_.resize(fronts.size());
  backward_.resize(fronts.size());
  // Each way of a solve then reads one stretch of memory from its beginning to its end.
  std::size_t size = 0;
  for (std::size_t k = 0; k < fronts.size(); ++k) {
    forward_[k] = size;
    size += fronts[k].inner * padded(fronts[k].unknowns.size());
    longest_ = std::max(longest_, padded(fronts[k].unknowns.size()));
  }
  for (std::size_t k = fronts.size(); k-- > 0;) {
    backward_[k] = size;
    size += fronts[k].outer() * padded(fronts[k].inner);
  }
  if (factors_.size() < size + numerics::max_lanes) {
    factors_ = numerics::Array();  // before the new one is made, which halves the peak
    factors_.resize(size + numerics::max_lanes);
  }
  eliminate(fronts.size() - 1, element);
}

Matrix FrontalSolver::eliminate(std::size_t number, const ElementMatrix& element) {
  constexpr std::size_t operations_per_element = 200'000;
  const Front& front = fronts_[number];
  std::array<Matrix, 2> halves;
  numerics::parallel_for(front.halves.size(), operations_per_element * front.elements,
                         [&](std::size_t k) { halves[k] = eliminate(front.halves[k], element); });
  const std::size_t inner = front.inner;
  const std::size_t outer = front.outer();
  Matrix T(inner + outer, inner + outer);
  if (front.halves.empty()) {
    element(front, T);
  } else {
    add_at(std::span(front.places).first(halves[0].rows()), halves[0], T);
    add_at(std::span(front.places).last(halves[1].rows()), halves[1], T);
  }

  const std::size_t stride = T.stride();
  const double* inverted = &T(0, 0);
  invert_square_part(&T(0, 0), inner, inner + outer);
  std::ranges::copy(T.slice(0, inner), &factors_[forward_[number]]);
  Matrix schur(outer, outer);
  if (outer == 0) return schur;
  for (std::size_t i = 0; i < outer; ++i) std::copy_n(&T(inner + i, inner), outer, &schur(i, 0));
  const numerics::Coefficients T_oi{&T(inner, 0), stride};
  numerics::multiply({outer, inner, inner}, T_oi, {inverted, stride},
                     {&factors_[backward_[number]], padded(inner)});
  numerics::multiply({outer, inner, outer}, T_oi, {inverted + inner, stride}, {&schur(0, 0), schur.stride()},
                     Into::subtract);
  return schur;
}

void FrontalSolver::solve(std::span<double> load, std::size_t width) const {
  const LoadRows rows{load, width};
  numerics::Array in(longest_ * width);
  numerics::Array out(in.size());
  const auto fetch = [](double entry, double& local) { local = entry; };
  const auto subtract = [](double& entry, double local) { entry -= local; };
  for (std::size_t k = 0; k < fronts_.size(); ++k) {
    const std::span<const int> unknowns = fronts_[k].unknowns;
    const std::size_t inner = fronts_[k].inner;
    rows.pair(unknowns.first(inner), in.data(), fetch);
    rows.times(in.data(), inner, &factors_[forward_[k]], unknowns.size(), out.data());
    rows.pair(unknowns.first(inner), out.data(), [](double& entry, double local) { entry = local; });
    rows.pair(unknowns.subspan(inner), out.data() + inner * width, subtract);
  }
  for (std::size_t k = fronts_.size() - 1; k-- > 0;) {
    const std::span<const int> unknowns = fronts_[k].unknowns;
    const std::size_t inner = fronts_[k].inner;
    rows.pair(unknowns.subspan(inner), in.data(), fetch);
    rows.times(in.data(), fronts_[k].outer(), &factors_[backward_[k]], inner, out.data());
    rows.pair(unknowns.first(inner), out.data(), subtract);
  }
}

}  // namespace rapidiff::solver::plane
