#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "numerics/block_product.hpp"
#include "numerics/lanes_exp.hpp"
#include "numerics/simd_levels.hpp"
#include "rapidiff/numerics/orthogonal_polynomials.hpp"
#include "rapidiff/numerics/panel_grid.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/numerics/row_products.hpp"
#include "rapidiff/numerics/symmetric_eigen.hpp"

namespace rapidiff::numerics {
namespace {

Array random_array(std::size_t size, unsigned seed) {
  std::mt19937 generator(seed);
  Array values(size);
  for (double& value : values) value = std::uniform_real_distribution<>(-1, 1)(generator);
  return values;
}

TEST(VectorMath, MatchesTheStandardLibrary) {
  at_each_simd_level([] {
    const std::vector<double> x = linspace(0.01, 40, 29);
    const auto check = [&x](void (*each)(std::span<double>), double (*scalar)(double)) {
      std::vector<double> y = x;
      each(y);
      for (std::size_t i = 0; i < x.size(); ++i) EXPECT_DOUBLE_EQ(y[i], scalar(x[i]));
    };
    check(exp_each, std::exp);
    check(log_each, std::log);
    check(atan_each, std::atan);
    check(sqrt_each, std::sqrt);
  });
}

TEST(VectorMath, InlineExponentialIsRightToItsLastDigitsAndKeepsNaN) {
  at_each_simd_level([] {
    std::vector<double> x = linspace(-500, 700, 4000);
    x.insert(x.end(), {0, 1e-20, -1e-20, 1, -501, -1e300, -HUGE_VAL, NAN});
    std::vector<double> y(x.size());
    vectorised([&]<int W>() {
      for (std::size_t i = 0; i < x.size(); i += W) store<W>(&y[i], exp_of_lanes<W>(load<W>(&x[i])));
    });
    for (std::size_t i = 0; i + 1 < x.size(); ++i)
      ASSERT_DOUBLE_EQ(y[i], x[i] < -500 ? 0 : std::exp(x[i])) << x[i];
    EXPECT_TRUE(std::isnan(y.back()));
  });
}

void check_block_product(ProductSize size, bool transposed, Into into) {
  const std::size_t stride = padded(size.columns) + max_lanes;
  const Array a = random_array(size.rows * size.inner, 1);
  const Array b = random_array(size.inner * stride, 2);
  const Array before = random_array(size.rows * stride, 3);
  const Coefficients left =
      transposed ? Coefficients{a.data(), 1, size.rows} : Coefficients{a.data(), size.inner};
  Array c = before;
  multiply(size, left, {b.data(), stride}, {c.data(), stride}, into);
  for (std::size_t i = 0; i < size.rows; ++i) {
    for (std::size_t j = 0; j < size.columns; ++j) {
      double sum = 0;
      for (std::size_t k = 0; k < size.inner; ++k)
        sum += a[i * left.row_step + k * left.column_step] * b[k * stride + j];
      const double kept = into == Into::replace ? 0 : before[i * stride + j];
      ASSERT_NEAR(c[i * stride + j], kept + (into == Into::subtract ? -sum : sum), 1e-13);
    }
    for (std::size_t j = padded(size.columns); j < stride; ++j)
      ASSERT_EQ(c[i * stride + j], before[i * stride + j]);
  }
}

TEST(BlockProduct, MatchesPlainLoopsAndLeavesTheRestOfItsRowsAlone) {
  at_each_simd_level([] {
    std::mt19937 generator(4);
    for (int draw = 0; draw < 120; ++draw) {
      const ProductSize size{1 + generator() % 20, 1 + generator() % 20, 1 + generator() % 70};
      check_block_product(size, draw % 2 == 0, static_cast<Into>(draw % 3));
    }
  });
}

void check_row_products(std::size_t count, std::size_t nodes) {
  const Array rows = random_array(count * nodes, 1);
  const Array weight = random_array(nodes, 2);
  const Array coefficients = random_array(count * count, 3);
  Array combined(rows.size());
  Array dots(count);
  Array gram(count * count);
  combine_rows(coefficients, rows, nodes, combined);
  dot_rows(rows, weight, dots);
  weighted_gram(rows, weight, gram);
  for (std::size_t m = 0; m < count; ++m) {
    for (std::size_t i = 0; i < nodes; ++i) {
      dots[m] -= rows[m * nodes + i] * weight[i];
      for (std::size_t l = 0; l < count; ++l) {
        combined[m * nodes + i] -= coefficients[m * count + l] * rows[l * nodes + i];
        gram[m * count + l] -= rows[m * nodes + i] * weight[i] * rows[l * nodes + i];
      }
      ASSERT_NEAR(combined[m * nodes + i], 0, 1e-12);
    }
    ASSERT_NEAR(dots[m], 0, 1e-12);
    for (std::size_t l = 0; l <= m; ++l) ASSERT_NEAR(gram[m * count + l], 0, 1e-12);
  }
}

TEST(RowProducts, MatchPlainLoops) {
  at_each_simd_level([] {
    for (const std::size_t count : {1, 4, 7, 13}) check_row_products(count, 72);
    check_row_products(70, 512);  // large enough for threads
  });
}

TEST(OrthogonalPolynomials, UniformWeightGivesLegendreToDegree200) {
  std::vector<double> edges = linspace(-M_PI, 0, 161);
  for (double& edge : edges) edge = std::cos(edge);
  const PanelGrid grid(edges);
  const std::size_t n = grid.size();
  at_each_simd_level([&] {
    Array values(201 * n);
    Array slopes(values.size());
    orthonormal_polynomials(grid.nodes(), grid.weights(), values, slopes);
    for (std::size_t i = 20; i < n; i += 97) {
      const double x = grid.nodes()[i];
      const double slope = 200 * (std::legendre(199, x) - x * std::legendre(200, x)) / (1 - x * x);
      EXPECT_NEAR(values[200 * n + i] / std::sqrt(200.5), std::legendre(200, x), 1e-8);
      EXPECT_NEAR(slopes[200 * n + i] / std::sqrt(200.5), slope, 1e-5);
    }
  });
}

TEST(SymmetricEigen, DiagonalisesRandomMatrices) {
  at_each_simd_level([] {
    for (const std::size_t n : {1, 2, 3, 12, 17, 60}) {
      const Array lower = random_array(n * n, n);
      SymmetricEigen eigen(n);
      eigen.compute(lower);
      const auto vectors = eigen.vectors();
      EXPECT_TRUE(std::is_sorted(eigen.values().begin(), eigen.values().end()));
      for (std::size_t a = 0; a < n; ++a) {
        for (std::size_t b = 0; b <= a; ++b) {
          double rebuilt = 0;
          double overlap = 0;
          for (std::size_t m = 0; m < n; ++m) {
            rebuilt += vectors[m * n + a] * eigen.values()[m] * vectors[m * n + b];
            overlap += vectors[a * n + m] * vectors[b * n + m];
          }
          ASSERT_NEAR(rebuilt, lower[a * n + b], 1e-13);
          ASSERT_NEAR(overlap, a == b ? 1 : 0, 1e-13);
        }
      }
    }
  });
}

}  // namespace
}  // namespace rapidiff::numerics
