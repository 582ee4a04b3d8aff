#include "solver/plane/band.hpp"

#include <algorithm>

#include "numerics/lanes.hpp"

namespace rapidiff::solver::plane {
namespace {

using numerics::load;
using numerics::store;
using numerics::Vec;

/// W columns of one row of a complex matrix.
template <int W>
struct ComplexLanes {
  Vec<W> re;
  Vec<W> im;

  static ComplexLanes read(const double* from) { return {load<W>(from), load<W>(from + W)}; }
  void write(double* to) const {
    store<W>(to, re);
    store<W>(to + W, im);
  }
  void subtract(std::complex<double> factor, const ComplexLanes& other) {
    re = re - factor.real() * other.re + factor.imag() * other.im;
    im = im - factor.real() * other.im - factor.imag() * other.re;
  }
  [[nodiscard]] ComplexLanes times(std::complex<double> factor) const {
    return {factor.real() * re - factor.imag() * im, factor.real() * im + factor.imag() * re};
  }
};

/// Forward and backward substitution on `strip`, which holds a ComplexLanes for each row.
template <int W>
void substitute(std::span<const std::complex<double>> factors, std::size_t p, double* strip) {
  using Row = ComplexLanes<W>;
  const std::size_t n = p + 1;
  const std::size_t elements = factors.size() / (n * n);
  for (std::size_t e = 0; e < elements; ++e) {
    const std::complex<double>* block = &factors[e * n * n];
    double* rows = strip + e * p * 2 * W;
    for (std::size_t k = 0; k < p; ++k) {
      const Row known = Row::read(rows + k * 2 * W);
      for (std::size_t i = k + 1; i < n; ++i) {
        Row row = Row::read(rows + i * 2 * W);
        row.subtract(block[i * n + k], known);
        row.write(rows + i * 2 * W);
      }
    }
  }
  for (std::size_t e = elements; e-- > 0;) {
    const std::complex<double>* block = &factors[e * n * n];
    double* rows = strip + e * p * 2 * W;
    for (std::size_t k = n; k-- > 0;) {
      // The last row of a block is the first of the next, which has already been solved.
      Row known = Row::read(rows + k * 2 * W);
      if (k < p || e + 1 == elements) known = known.times(block[k * n + k]);
      known.write(rows + k * 2 * W);
      for (std::size_t i = k; i-- > 0;) {
        Row row = Row::read(rows + i * 2 * W);
        row.subtract(block[i * n + k], known);
        row.write(rows + i * 2 * W);
      }
    }
  }
}

}  // namespace

Matrix operator*(const Band& band, const Matrix& columns) {
  const std::size_t p = band.order;
  Matrix out(columns.rows(), columns.columns());
  numerics::Array shared(out.stride());
  for (std::size_t e = 0; e < band.elements(); ++e) {
    const std::span<double> first = out.slice(e * p);
    std::copy(first.begin(), first.end(), shared.begin());
    numerics::combine_rows({&band.blocks[e * band.block_size()], band.block_size()},
                           columns.slice(e * p, p + 1), out.stride(), out.slice(e * p, p + 1));
    for (std::size_t j = 0; j < first.size(); ++j) first[j] += shared[j];
  }
  return out;
}

// No pivoting: with a shift in the right half-plane, the Hermitian part of the matrix is positive.
BandSolver::BandSolver(std::complex<double> shift, const Band& mass, double scale, const Band& stiffness)
    : order_(mass.order), factors_(mass.blocks.size()) {
  for (std::size_t i = 0; i < factors_.size(); ++i)
    factors_[i] = shift * mass.blocks[i] + scale * stiffness.blocks[i];
  const std::size_t n = order_ + 1;
  const auto reciprocal = [](std::complex<double> z) { return std::conj(z) / std::norm(z); };
  for (std::size_t e = 0; e < mass.elements(); ++e) {
    std::complex<double>* block = &factors_[e * n * n];
    if (e > 0) block[0] += *(block - 1);
    for (std::size_t k = 0; k < order_; ++k) {
      block[k * n + k] = reciprocal(block[k * n + k]);
      for (std::size_t i = k + 1; i < n; ++i) {
        block[i * n + k] *= block[k * n + k];
        for (std::size_t j = k + 1; j < n; ++j) block[i * n + j] -= block[i * n + k] * block[k * n + j];
      }
    }
  }
  factors_.back() = reciprocal(factors_.back());
}

void BandSolver::update(double keep, std::complex<double> weight, const Matrix& load, Matrix& out) const {
  numerics::Array strip(2 * numerics::max_lanes * load.rows());
  numerics::vectorised([&]<int W>() {
    for (std::size_t j = 0; j < load.columns(); j += W) {
      for (std::size_t i = 0; i < load.rows(); ++i)
        ComplexLanes<W>{numerics::load<W>(&load(i, j)), {}}.write(&strip[i * 2 * W]);
      substitute<W>(factors_, order_, strip.data());
      for (std::size_t i = 0; i < load.rows(); ++i) {
        const Vec<W> solved = ComplexLanes<W>::read(&strip[i * 2 * W]).times(weight).re;
        store<W>(&out(i, j), keep * numerics::load<W>(&out(i, j)) + solved);
      }
    }
  });
}

}  // namespace rapidiff::solver::plane
