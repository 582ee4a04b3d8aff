#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "numerics/parallel.hpp"
#include "rapidiff/numerics/orthogonal_polynomials.hpp"
#include "rapidiff/solver/plane_polynomials.hpp"
#include "solver/plane/modes.hpp"
#include "solver/plane/terms.hpp"

namespace rapidiff::solver {
namespace plane {
namespace {

/// From ln f_eq to f_eq over its peak. Denormal numbers would slow every product that follows.
void exponentiate(std::span<double> values) {
  constexpr double least_exponent = -500;
  const double highest = *std::max_element(values.begin(), values.end());
  for (double& value : values) value = value - highest < least_exponent ? 0 : std::exp(value - highest);
}

/// The equilibrium of one axis of a Kronecker sum, and the quadrature weights of its G.
struct AxisEquilibrium {
  numerics::GridFunction f;
  numerics::Array weights;

  AxisEquilibrium(const AxisFunction& along, const numerics::PanelGrid& grid) : f{grid, {}} {
    const std::vector<AxisTerms> terms = along(grid.nodes());
    for (const AxisTerms& term : terms) f.values.push_back(-term.potential);
    exponentiate(f.values);
    const double total = grid.integrate(f.values);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      f.values[i] /= total;
      weights.push_back(grid.weights()[i] * f.values[i] * terms[i].diffusivity);
    }
  }
};

/// The equilibrium on the grids, normalised to 1, and the quadrature weights of the terms of S and G.
struct Equilibrium {
  PlaneField f;
  WeakForm weights;

  Equilibrium(const PlaneOperator& generator, PlaneField grids) : f(std::move(grids)) {
    WeakForm& w = weights;
    for (Matrix* term : {&w.overlap, &w.xx, &w.xy, &w.yy}) *term = Matrix(f.x.size(), f.y.size());
    const LineTerms line_terms(generator, f.x.nodes(), f.y.nodes());
    numerics::parallel_for(f.x.size(), 100 * f.values.size(), [&](std::size_t i) {
      std::vector<PlaneTerms> terms(f.y.size());
      line_terms.fill(i, terms);
      for (std::size_t j = 0; j < terms.size(); ++j) {
        f.row(i)[j] = -terms[j].potential;
        w.xx(i, j) = terms[j].D_xx;
        w.xy(i, j) = terms[j].D_xy;
        w.yy(i, j) = terms[j].D_yy;
      }
    });
    exponentiate(f.values);
    const double total = integral(f);
    for (std::size_t i = 0; i < f.x.size(); ++i) {
      for (std::size_t j = 0; j < f.y.size(); ++j) {
        f.row(i)[j] /= total;
        w.overlap(i, j) = f.row(i)[j] * f.x.weights()[i] * f.y.weights()[j];
        for (Matrix* term : {&w.xx, &w.xy, &w.yy}) (*term)(i, j) *= w.overlap(i, j);
      }
    }
  }
};

Polynomials orthonormal_under(const numerics::GridFunction& marginal, int degree) {
  numerics::Array weight = marginal.values;
  for (std::size_t i = 0; i < weight.size(); ++i) weight[i] *= marginal.grid.weights()[i];
  Polynomials basis{Matrix(degree + 1, weight.size()), Matrix(degree + 1, weight.size())};
  numerics::orthonormal_polynomials(marginal.grid.nodes(), weight, basis.values.flat(), basis.slopes.flat());
  return basis;
}

Polynomials every_other(const Polynomials& all, std::size_t first) {
  const Matrix zero((all.values.rows() - first + 1) / 2, all.values.columns());
  Polynomials some{zero, zero};
  for (std::size_t k = 0; k < zero.rows(); ++k) {
    std::copy_n(&all.values(first + 2 * k, 0), zero.columns(), &some.values(k, 0));
    std::copy_n(&all.slopes(first + 2 * k, 0), zero.columns(), &some.slopes(k, 0));
  }
  return some;
}

/// Each row times `factors`. Where a factor has underflowed, a polynomial may have overflowed.
Matrix weighted(Matrix rows, std::span<const double> factors) {
  for (std::size_t k = 0; k < rows.rows(); ++k) {
    for (std::size_t i = 0; i < factors.size(); ++i)
      rows(k, i) = factors[i] == 0 ? 0 : rows(k, i) * factors[i];
  }
  return rows;
}

/// The two polynomial bases, with that in y split into the blocks that the mirror keeps apart.
struct ProductBasis {
  Polynomials in_x;
  std::vector<Polynomials> blocks;

  ProductBasis(const numerics::GridFunction& x, const numerics::GridFunction& y, int degree, Mirror mirror)
      : in_x(orthonormal_under(x, degree)) {
    const Polynomials in_y = orthonormal_under(y, degree);
    blocks.push_back(mirror == Mirror::none ? in_y : every_other(in_y, 0));
    if (mirror == Mirror::generator) blocks.push_back(every_other(in_y, 1));
  }

  /// Sets the eigenvalues and coefficients, and returns f / f_eq with one row for each polynomial in x.
  /// `find_modes` takes a block and the moments of f0 in it.
  template <class FindModes>
  Matrix evolve(const PlaneField& f0, const FindModes& find_modes, PlaneExpansion& expansion) const {
    Matrix x_moments(in_x.values.rows(), f0.y.size());
    numerics::combine_rows(weighted(in_x.values, f0.x.weights()).flat(), f0.values, f0.y.size(),
                           x_moments.flat());
    Matrix ratio(x_moments.rows(), x_moments.columns());
    std::vector<Mode> modes;
    for (const Polynomials& block : blocks) {
      const Modes found = find_modes(block, x_moments * transposed(weighted(block.values, f0.y.weights())));
      modes.insert(modes.end(), found.modes.begin(), found.modes.end());
      const Matrix part = found.evolved * block.values;
      for (std::size_t k = 0; k < part.flat().size(); ++k) ratio.flat()[k] += part.flat()[k];
    }
    std::stable_sort(modes.begin(), modes.end(), [](Mode a, Mode b) { return a.eigenvalue < b.eigenvalue; });
    for (const Mode& mode : modes) {
      expansion.eigenvalues.push_back(mode.eigenvalue);
      expansion.coefficients.push_back(mode.coefficient);
    }
    return ratio;
  }
};

PlaneExpansion expand_product(const PlaneOperator& generator, const PlaneField& f0, double time, int degree,
                              Mirror mirror) {
  const AxisEquilibrium x(generator.along_x, f0.x);
  const AxisEquilibrium y(generator.along_y, f0.y);
  const ProductBasis basis(x.f, y.f, degree, mirror);
  const auto find_modes = [&](const Polynomials& block, const Matrix& moments) {
    return product_modes(x.weights, y.weights, basis.in_x, block, moments, time);
  };
  PlaneExpansion expansion{{}, {}, {f0.x, f0.y, {}}};
  const Matrix in_y = weighted(basis.evolve(f0, find_modes, expansion), y.f.values);
  expansion.f.values = (transposed(weighted(basis.in_x.values, x.f.values)) * in_y).release();
  return expansion;
}

PlaneExpansion expand_coupled(const PlaneOperator& generator, const PlaneField& f0, double time, int degree,
                              Mirror mirror) {
  Equilibrium eq(generator, f0);
  const ProductBasis basis(marginal_x(eq.f), marginal_y(eq.f), degree, mirror);
  const auto find_modes = [&](const Polynomials& block, const Matrix& moments) {
    return coupled_modes(eq.weights, basis.in_x, block, moments, time);
  };
  PlaneExpansion expansion{{}, {}, std::move(eq.f)};
  const Matrix ratio = transposed(basis.in_x.values) * basis.evolve(f0, find_modes, expansion);
  for (std::size_t k = 0; k < expansion.f.values.size(); ++k) {
    if (expansion.f.values[k] != 0) expansion.f.values[k] *= ratio.flat()[k];
  }
  return expansion;
}

}  // namespace
}  // namespace plane

PlaneExpansion expand(const PlaneOperator& generator, const PlaneField& f0, double time, int degree,
                      Mirror mirror) {
  if (degree < 1 || degree > max_plane_degree) {
    throw std::invalid_argument("in two dimensions the degree M must be 1 to " +
                                std::to_string(max_plane_degree));
  }
  return (generator.coupling ? plane::expand_coupled : plane::expand_product)(generator, f0, time, degree,
                                                                              mirror);
}

}  // namespace rapidiff::solver
