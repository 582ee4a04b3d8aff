// Householder reduction and implicit QL iteration. Eigen's solver allocates, cannot choose its instructions
// at run time, and took a quarter of a fit on the 12 x 12 matrices that a fit diagonalises.

#include "rapidiff/numerics/symmetric_eigen.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "numerics/lanes.hpp"

namespace rapidiff::numerics {
namespace {

/// A square matrix whose rows are padded for vector instructions.
struct PaddedRows {
  double* data;
  std::size_t size;
  std::size_t stride;

  double* operator[](std::size_t row) const { return data + row * stride; }
};

/// Reflects row k of `a` onto its first off-diagonal entry, which it returns, and `basis` along with it.
template <int W>
double reflect(PaddedRows a, PaddedRows basis, std::size_t k, double* w) {
  double* v = a[k];
  std::fill_n(v, k + 1, 0.0);
  double norm_squared = 0;
  for (std::size_t i = k + 1; i < a.size; ++i) norm_squared += v[i] * v[i];
  if (k + 2 == a.size || norm_squared == 0) return v[k + 1];
  const double image = -std::copysign(std::sqrt(norm_squared), v[k + 1]);
  const double beta = 1 / (norm_squared - image * v[k + 1]);
  v[k + 1] -= image;

  Vec<W> overlap{};
  for (std::size_t j = 0; j < a.stride; j += W) {
    Vec<W> product{};
    Vec<W> turned{};
    for (std::size_t i = k + 1; i < a.size; ++i) {
      product += v[i] * load<W>(a[i] + j);
      turned += v[i] * load<W>(basis[i] + j);
    }
    for (std::size_t i = k + 1; i < a.size; ++i)
      store<W>(basis[i] + j, load<W>(basis[i] + j) - v[i] * (beta * turned));
    store<W>(w + j, beta * product);
    overlap += product * load<W>(v + j);
  }
  const double excess = beta * beta * sum_lanes<W>(overlap) / 2;
  for (std::size_t j = 0; j < a.stride; j += W) store<W>(w + j, load<W>(w + j) - excess * load<W>(v + j));
  for (std::size_t i = k + 1; i < a.size; ++i) {
    for (std::size_t j = 0; j < a.stride; j += W) {
      store<W>(a[i] + j, load<W>(a[i] + j) - v[i] * load<W>(w + j) - w[i] * load<W>(v + j));
    }
  }
  return image;
}

/// One QL sweep with Wilkinson's shift over rows `first` to `last` of the tridiagonal matrix (d, e).
template <int W>
void sweep(double* d, double* e, PaddedRows basis, std::size_t first, std::size_t last) {
  const double half_gap = (d[first + 1] - d[first]) / 2;
  const double coupling = e[first] * e[first];
  double g = d[last] - d[first] +
             coupling / (half_gap + std::copysign(std::sqrt(half_gap * half_gap + coupling), half_gap));
  double sine = 1;
  double cosine = 1;
  double moved = 0;
  for (std::size_t i = last; i-- > first;) {
    const double f = sine * e[i];
    const double b = cosine * e[i];
    // The root and the division do not wait for each other.
    const double length_squared = f * f + g * g;
    const double inverse = 1 / length_squared;
    const double length = std::sqrt(length_squared);
    const double diagonal = d[i + 1] - moved;
    const double mixed = (d[i] - diagonal) * f + 2 * g * b;
    e[i + 1] = length;
    sine = f * inverse * length;
    cosine = g * inverse * length;
    moved = f * mixed * inverse;
    g = g * mixed * inverse - b;
    d[i + 1] = diagonal + moved;
    for (std::size_t j = 0; j < basis.stride; j += W) {
      const Vec<W> upper = load<W>(basis[i] + j);
      const Vec<W> lower = load<W>(basis[i + 1] + j);
      store<W>(basis[i] + j, cosine * upper - sine * lower);
      store<W>(basis[i + 1] + j, sine * upper + cosine * lower);
    }
  }
  d[first] -= moved;
  e[first] = g;
  e[last] = 0;
}

/// Says whether it converged.
template <int W>
bool diagonalise(double* d, double* e, PaddedRows basis) {
  const auto negligible = [=](std::size_t i) {
    return std::abs(e[i]) <= std::numeric_limits<double>::epsilon() * (std::abs(d[i]) + std::abs(d[i + 1]));
  };
  std::size_t sweeps_left = 30 * basis.size;
  for (std::size_t first = 0; first + 1 < basis.size;) {
    std::size_t last = first;
    while (last + 1 < basis.size && !negligible(last)) ++last;
    if (last == first) {
      ++first;
    } else if (sweeps_left-- > 0) {
      sweep<W>(d, e, basis, first, last);
    } else {
      return false;
    }
  }
  return true;
}

}  // namespace

SymmetricEigen::SymmetricEigen(std::size_t size)
    : values_(size), vectors_(size * size), order_(size), workspace_((2 * size + 3) * padded(size)) {}

void SymmetricEigen::compute(std::span<const double> matrix) {
  const std::size_t n = values_.size();
  if (n == 0) return;
  std::fill(workspace_.begin(), workspace_.end(), 0.0);
  const PaddedRows a{workspace_.data(), n, padded(n)};
  const PaddedRows basis{a[n], n, a.stride};
  double* const d = basis[n];
  double* const e = basis[n + 1];
  for (std::size_t i = 0; i < n; ++i) {
    basis[i][i] = 1;
    for (std::size_t j = 0; j <= i; ++j) a[i][j] = a[j][i] = matrix[i * n + j];
  }
  bool converged = false;
  vectorised([=, &converged]<int W>() {
    for (std::size_t k = 0; k < n; ++k) {
      d[k] = a[k][k];
      if (k + 1 < n) e[k] = reflect<W>(a, basis, k, basis[n + 2]);
    }
    converged = diagonalise<W>(d, e, basis);
  });
  if (!converged || !std::all_of(d, d + n, [](double value) { return std::isfinite(value); })) {
    std::fill(values_.begin(), values_.end(), std::numeric_limits<double>::quiet_NaN());
    return;
  }
  std::iota(order_.begin(), order_.end(), 0);
  std::sort(order_.begin(), order_.end(), [d](std::size_t i, std::size_t j) { return d[i] < d[j]; });
  for (std::size_t m = 0; m < n; ++m) {
    values_[m] = d[order_[m]];
    std::copy_n(basis[order_[m]], n, &vectors_[m * n]);
  }
}

}  // namespace rapidiff::numerics
