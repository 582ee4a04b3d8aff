#include "solver/plane/sensitivity.hpp"

#include <algorithm>
#include <array>

#include "numerics/block_product.hpp"
#include "numerics/lanes.hpp"
#include "numerics/parallel.hpp"

namespace rapidiff::solver::plane {
namespace {

using numerics::Into;
using numerics::load;
using numerics::multiply;
using numerics::store;

constexpr std::size_t lanes = sensitivity_width;

/// The weak form of a change of the stiffness, on one element after another.
class ElementChange {
 public:
  explicit ElementChange(const Space& space)
      : n_(space.x().order() + 1),
        q_(space.x().points_per_element()),
        line_(numerics::padded(space.y().size())),
        shapes_(2 * q_, n_),
        along_y_(n_, 2 * q_),
        at_points_(2 * q_, 2 * q_),
        weights_(q_ * q_ * 5 * lanes),
        fluxes_(2 * q_ * q_ * lanes),
        tested_along_x_(n_ * 2 * q_ * lanes) {
    for (std::size_t i = 0; i < q_; ++i) {
      std::copy_n(&space.x().shapes().values[i * n_], n_, &shapes_(i, 0));
      std::copy_n(&space.x().shapes().slopes[i * n_], n_, &shapes_(q_ + i, 0));
    }
    shapes_transposed_ = transposed(shapes_);
  }

  void move_to(std::size_t ex, std::size_t ey, const Stiffness& stiffness,
               std::span<const Stiffness> changed) {
    corner_ = (ex * line_ + ey) * (n_ - 1);
    double* to = weights_.data();
    for (std::size_t i = ex * q_; i < (ex + 1) * q_; ++i) {
      for (std::size_t j = ey * q_; j < (ey + 1) * q_; ++j, to += 5 * lanes) {
        const Flux& a = stiffness.at(i, j);
        for (std::size_t lane = 0; lane < changed.size(); ++lane) {
          const Flux& b = changed[lane].at(i, j);
          const std::array differences{b.xx - a.xx, b.xy - a.xy, b.yy - a.yy, b.x - a.x, b.y - a.y};
          for (std::size_t k = 0; k < differences.size(); ++k) to[k * lanes + lane] = differences[k];
        }
      }
    }
  }

  void subtract_products(const double* function, double* loads) {
    multiply({n_, n_, 2 * q_}, {function + corner_, line_}, {&shapes_transposed_(0, 0), along_y_.stride()},
             {&along_y_(0, 0), along_y_.stride()});
    multiply({2 * q_, n_, 2 * q_}, {&shapes_(0, 0), shapes_.stride()}, {&along_y_(0, 0), along_y_.stride()},
             {&at_points_(0, 0), at_points_.stride()});
    form_fluxes();
    // The flux along x meets the test function's slope in x and value in y, and that along y the reverse.
    const std::size_t row = q_ * lanes;
    for (const std::size_t axis : {0, 1}) {
      multiply({n_, q_, row}, {&shapes_transposed_(0, (1 - axis) * q_), shapes_transposed_.stride()},
               {&fluxes_[axis * q_ * row], row}, {&tested_along_x_[axis * row], 2 * row});
    }
    for (std::size_t a = 0; a < n_; ++a) {
      multiply({n_, 2 * q_, lanes}, {&shapes_transposed_(0, 0), shapes_transposed_.stride()},
               {&tested_along_x_[a * 2 * row], lanes}, {loads + (corner_ + a * line_) * lanes, lanes},
               Into::subtract);
    }
  }

 private:
  void form_fluxes() {
    numerics::vectorised([&, q = q_]<int W>() {
      const double* weight = weights_.data();
      double* to = fluxes_.data();
      for (std::size_t i = 0; i < q; ++i) {
        const double* values = &at_points_(i, 0);
        const double* by_x = &at_points_(q + i, 0);
        for (std::size_t j = 0; j < q; ++j, weight += 5 * lanes, to += lanes) {
          const double v = values[j];
          const double v_x = by_x[j];
          const double v_y = values[q + j];
          for (std::size_t lane = 0; lane < lanes; lane += W) {
            const auto w = [&](std::size_t k) { return load<W>(weight + k * lanes + lane); };
            const numerics::Vec<W> mixed = w(1);
            store<W>(to + lane, w(0) * v_x + mixed * v_y + w(3) * v);
            store<W>(to + q * q * lanes + lane, mixed * v_x + w(2) * v_y + w(4) * v);
          }
        }
      }
    });
  }

  std::size_t n_, q_, line_;
  std::size_t corner_ = 0;             ///< the element's first coefficient
  Matrix shapes_, shapes_transposed_;  ///< a row of values for each point, then one of slopes for each
  Matrix along_y_, at_points_;         ///< a function's values and slopes, laid out like those rows
  numerics::Array weights_;            ///< the change of each member of Flux, at each point
  numerics::Array fluxes_, tested_along_x_;
};

}  // namespace

void subtract_stiffness_changes(const Space& space, const Stiffness& stiffness,
                                std::span<const Stiffness> changed, const Matrix& functions,
                                std::span<double> loads) {
  const std::size_t length = functions.columns() * lanes;
  const std::size_t rows = space.x().elements();
  // Neighbouring rows of elements share coefficients, so threads take every other one.
  for (const std::size_t parity : {0, 1}) {
    numerics::parallel_for((rows + 1 - parity) / 2, 30 * loads.size(), [&](std::size_t k) {
      ElementChange element(space);
      for (std::size_t ey = 0; ey < space.y().elements(); ++ey) {
        element.move_to(2 * k + parity, ey, stiffness, changed);
        for (std::size_t i = 0; i < functions.rows(); ++i)
          element.subtract_products(&functions(i, 0), &loads[i * length]);
      }
    });
  }
}

void add_mass_times(const Space& space, std::span<const double> changes, std::span<double> loads) {
  const Band& in_x = space.x().mass();
  const Band& in_y = space.y().mass();
  const std::size_t p = in_x.order;
  const std::size_t n = p + 1;
  const std::size_t line = numerics::padded(space.y().size()) * lanes;
  numerics::Array rows(n * line);
  for (std::size_t ex = 0; ex < in_x.elements(); ++ex) {
    multiply({n, n, space.y().size() * lanes}, {&in_x.blocks[ex * n * n], n}, {&changes[ex * p * line], line},
             {rows.data(), line});
    for (std::size_t a = 0; a < n; ++a) {
      for (std::size_t ey = 0; ey < in_y.elements(); ++ey) {
        multiply({n, n, lanes}, {&in_y.blocks[ey * n * n], n}, {&rows[a * line + ey * p * lanes], lanes},
                 {&loads[(ex * p + a) * line + ey * p * lanes], lanes}, Into::add);
      }
    }
  }
}

}  // namespace rapidiff::solver::plane
