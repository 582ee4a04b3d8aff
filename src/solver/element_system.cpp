#include "solver/element_system.hpp"

#include "numerics/lanes.hpp"

namespace rapidiff::solver::element {
namespace {

using numerics::load;
using numerics::store;
using numerics::Vec;

/// A complex number in each lane, or in a double. std::complex takes no vectors, and checks products for NaN.
template <class T>
struct Pair {
  T re, im;

  Pair operator+(const Pair& b) const { return {re + b.re, im + b.im}; }
  Pair operator*(const Pair& b) const { return {re * b.re - im * b.im, re * b.im + im * b.re}; }
  [[nodiscard]] Pair minus_product(const Pair& a, const Pair& b) const {
    return {re - a.re * b.re + a.im * b.im, im - a.re * b.im - a.im * b.re};
  }
  [[nodiscard]] Pair inverse() const {
    const T scale = 1 / (re * re + im * im);
    return {re * scale, -im * scale};
  }
};

Pair<double> as_pair(std::complex<double> z) { return {z.real(), z.imag()}; }
std::complex<double> as_complex(Pair<double> z) { return {z.re, z.im}; }

/// Calls body(block, first lane) for each W elements.
template <int W, class Body>
void for_each_vector(std::size_t elements, const Body& body) {
  for (std::size_t e = 0; e < elements; e += W) body(e / block_size, static_cast<int>(e % block_size));
}

template <int W, class Block>
Pair<Vec<W>> entry(const Block& block, int a, int b, int e) {
  return {load<W>(block.real[a][b].of + e), load<W>(block.imaginary[a][b].of + e)};
}

template <int W, class Block>
void set_entry(Block& block, int a, int b, int e, const Pair<Vec<W>>& value) {
  store<W>(block.real[a][b].of + e, value.re);
  store<W>(block.imaginary[a][b].of + e, value.im);
}

/// Eliminates the bubbles, one row at a time. The corner of the hats keeps its off-diagonal entries, but its
/// diagonal receives the column sums: they hold no K, so they come out free of cancellation.
template <int W, class Block>
void condense(const MatrixBlock& stiffness, const Lane& half_width, std::complex<double> pole, int e,
              Block& block) {
  const Vec<W> half = load<W>(half_width.of + e);
  const Pair<Vec<W>> shift{pole.real() * half, pole.imag() * half};
#pragma GCC unroll 9
  for (int a = 0; a <= functions; ++a) {
    const bool is_sum = a == functions;
    const int pivots = std::min(a, bubbles);
    Pair<Vec<W>> row[functions];
    for (int b = 0; b < functions; ++b) {
      const double m = is_sum ? mass[left][b] + mass[right][b] : mass[a][b];
      row[b] = {m * shift.re, m * shift.im};
      if (!is_sum) row[b].re += load<W>(stiffness[a][b].of + e);
    }
#pragma GCC unroll 6
    for (int k = 0; k < pivots; ++k) {
      for (int b = k + 1; b < functions; ++b) row[b] = row[b].minus_product(row[k], entry<W>(block, k, b, e));
    }
    if (a < bubbles) {
      row[a] = row[a].inverse();
      for (int b = a + 1; b < functions; ++b) row[b] = row[b] * row[a];
    }
    for (int b = is_sum ? left : 0; b < functions; ++b) set_entry<W>(block, is_sum ? b : a, b, e, row[b]);
  }
}

/// The real right-hand side M f, or f itself if it is a load.
template <int W>
void mass_times(const VectorBlock& f, bool is_load, const Lane& half_width, int e,
                Pair<Vec<W>> (&out)[functions]) {
#pragma GCC unroll 8
  for (int a = 0; a < functions; ++a) {
    Vec<W> sum{};
#pragma GCC unroll 8
    for (int b = 0; b < functions; ++b) {
      if (mass[a][b] != 0) sum += mass[a][b] * load<W>(f[b].of + e);
    }
    out[a] = {is_load ? load<W>(f[a].of + e) : sum * load<W>(half_width.of + e), Vec<W>{}};
  }
}

/// Forward substitution. Leaves the bubbles' part in `u`, and what remains for each element's two edges.
template <int W, class Block>
void forward(const Block& factors, Pair<Vec<W>> (&rhs)[functions], std::size_t block, int e,
             ShiftedSystem::Solution& u) {
#pragma GCC unroll 6
  for (int k = 0; k < bubbles; ++k) {
    const Pair<Vec<W>> x = rhs[k] * entry<W>(factors, k, k, e);
    store<W>(u.real[block][k].of + e, x.re);
    store<W>(u.imaginary[block][k].of + e, x.im);
    for (int a = k + 1; a < functions; ++a) rhs[a] = rhs[a].minus_product(entry<W>(factors, a, k, e), x);
  }
  const std::size_t first = block * block_size + e;
  store<W>(&u.edge_real[first], rhs[left].re);
  store<W>(&u.edge_imaginary[first], rhs[left].im);
  store<W>(&u.upper_real[first], rhs[right].re);
  store<W>(&u.upper_imaginary[first], rhs[right].im);
}

}  // namespace

void ShiftedSystem::Solution::resize(std::size_t elements) {
  real.resize(blocks_for(elements));
  imaginary.resize(real.size());
  for (auto* edges : {&edge_real, &edge_imaginary, &upper_real, &upper_imaginary}) {
    edges->assign(real.size() * block_size + 1, 0);
  }
}

void ShiftedSystem::factorise(const numerics::RationalFactor& factor, std::size_t elements,
                              std::span<const Lane> half_width, std::span<const MatrixBlock> stiffness) {
  factor_ = factor;
  half_width_ = half_width;
  if (blocks_.size() < stiffness.size()) blocks_.resize(stiffness.size());
  edges_.resize(elements + 1);
  numerics::vectorised([&]<int W>() {
    for_each_vector<W>(elements, [&](std::size_t block, int e) {
      condense<W>(stiffness[block], half_width[block], factor.pole, e, blocks_[block]);
    });
    factorise_edges();
  });
}

// Each pivot is its column's sum less the entry below it (Grassmann, Taksar and Heyman). The usual difference
// of large numbers would lose particles at long times and on small elements.
void ShiftedSystem::factorise_edges() {
  Pair<double> sum{0, 0};
  for (std::size_t i = 0; i + 1 < edges_.size(); ++i) {
    const auto corner = [&](int a, int b) {
      const Block& block = blocks_[i / block_size];
      return Pair<double>{block.real[a][b].of[i % block_size], block.imaginary[a][b].of[i % block_size]};
    };
    sum = sum + corner(left, left);
    const Pair<double> below = corner(right, left);
    const Pair<double> inverse = Pair<double>{sum.re - below.re, sum.im - below.im}.inverse();
    const Pair<double> upper = corner(left, right) * inverse;
    edges_[i] = {as_complex(inverse), as_complex(below * inverse), as_complex(upper)};
    sum = corner(right, right).minus_product(upper, sum);
  }
  edges_.back() = {as_complex(sum.inverse()), 0, 0};
}

void ShiftedSystem::solve_edges(Solution& u) const {
  double* re = u.edge_real.data();
  double* im = u.edge_imaginary.data();
  const std::size_t last = edges_.size() - 1;
  re[last] = im[last] = 0;
  Pair<double> x{re[0], im[0]};
  for (std::size_t i = 0; i < last; ++i) {
    const Pair<double> next{re[i + 1] + u.upper_real[i], im[i + 1] + u.upper_imaginary[i]};
    x = next.minus_product(as_pair(edges_[i].lower), x);
    re[i + 1] = x.re;
    im[i + 1] = x.im;
  }
  for (std::size_t i = last + 1; i-- > 0;) {
    x = (Pair<double>{re[i], im[i]} * as_pair(edges_[i].inverse_pivot))
            .minus_product(as_pair(edges_[i].upper), x);
    re[i] = x.re;
    im[i] = x.im;
  }
}

void ShiftedSystem::finish(std::span<VectorBlock> f, Solution& u) const {
  numerics::vectorised([&]<int W>() {
    solve_edges(u);
    const numerics::RationalFactor factor = factor_;
    for_each_vector<W>(edges_.size() - 1, [&](std::size_t block, int e) {
      Pair<Vec<W>> x[functions];
#pragma GCC unroll 8
      for (int a = right; a >= 0; --a) {
        if (a >= left) {
          const std::size_t edge = block * block_size + e + a - left;
          x[a] = {load<W>(&u.edge_real[edge]), load<W>(&u.edge_imaginary[edge])};
        } else {
          x[a] = {load<W>(u.real[block][a].of + e), load<W>(u.imaginary[block][a].of + e)};
          for (int b = right; b > a; --b) x[a] = x[a].minus_product(entry<W>(blocks_[block], a, b, e), x[b]);
        }
        store<W>(u.real[block][a].of + e, x[a].re);
        store<W>(u.imaginary[block][a].of + e, x[a].im);
        store<W>(f[block][a].of + e, factor.constant * load<W>(f[block][a].of + e) +
                                         factor.weight.real() * x[a].re - factor.weight.imag() * x[a].im);
      }
    });
  });
}

void ShiftedSystem::apply(std::span<VectorBlock> f, bool is_load, Solution& u) const {
  numerics::vectorised([&]<int W>() {
    for_each_vector<W>(edges_.size() - 1, [&](std::size_t block, int e) {
      Pair<Vec<W>> rhs[functions];
      mass_times<W>(f[block], is_load, half_width_[block], e, rhs);
      forward<W>(blocks_[block], rhs, block, e, u);
    });
  });
  finish(f, u);
}

// (K + pole M) du = M df - dK u.
void ShiftedSystem::apply_derivative(std::span<VectorBlock> df, bool is_load,
                                     std::span<const MatrixBlock> change, const Solution& u,
                                     Solution& du) const {
  numerics::vectorised([&]<int W>() {
    for_each_vector<W>(edges_.size() - 1, [&](std::size_t block, int e) {
      Pair<Vec<W>> rhs[functions];
      mass_times<W>(df[block], is_load, half_width_[block], e, rhs);
      for (int b = 0; b < functions; ++b) {
        const Pair<Vec<W>> x{load<W>(u.real[block][b].of + e), load<W>(u.imaginary[block][b].of + e)};
        for (int a = 0; a < functions; ++a) {
          const Vec<W> k = load<W>(change[block][a][b].of + e);
          rhs[a] = {rhs[a].re - k * x.re, rhs[a].im - k * x.im};
        }
      }
      forward<W>(blocks_[block], rhs, block, e, du);
    });
  });
  finish(df, du);
}

}  // namespace rapidiff::solver::element
