#include "physics/kernels/gluon_moments.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/lanes.hpp"
#include "physics/kernels/interpolant.hpp"

namespace rapidiff::physics {
namespace {

/// The antiderivatives start at w = 0, near 1 GeV. For saturation scales from 30 MeV to 50 GeV, their
/// differences keep f0 to about 1e-11 of its peak.
constexpr int lowest_w = -7;
constexpr int highest_crossing = 8;

}  // namespace

GluonMoments::GluonMoments(Saturation s) {
  s.thickness = s.Q0sq = 1;
  const auto pT_at = [&s](double w) { return s.crossing(std::log(s.beam_momentum), std::exp(w)); };
  const double highest_w = 2 * std::log(s.highest_pT) + s.lambda * std::log(std::hypot(s.highest_pT, s.mass));
  using Polynomial = Interpolant<15>;
  for (int start = lowest_w; start < std::max(highest_w + 1, 1.0); ++start) {
    std::array<Polynomial::Values, 3 * terms> integrands{};
    for (std::size_t i = 0; i < integrands[0].size(); ++i) {
      const double w = start + (1 + Polynomial::node(i)) / 2;
      const double pT = pT_at(w);
      const double mT = std::hypot(pT, s.mass);
      const double x = mT / s.beam_momentum;
      const double measure = pT * pT / (2 + s.lambda * pT * pT / (mT * mT));  // pT dpT / dw
      for (std::size_t k = 0; k < terms; ++k) {
        integrands[k][i] = measure * (std::pow(x, k) + std::pow(x, 8 - k));
        for (const std::size_t d : {1, 2})
          integrands[terms * d + k][i] = integrands[terms * (d - 1) + k][i] * std::exp(-w);
      }
    }
    Cell& cell = cells_.emplace_back();
    for (std::size_t j = 0; j < integrands.size(); ++j) {
      const Polynomial integrand(integrands[j]);
      for (std::size_t n = 1; n < cell.size(); ++n) cell[n][j] = integrand.powers()[n - 1] / (2 * n);
    }
  }

  // The constant terms join the cells, outwards from w = 0. Below that, d = 0 has a closed form.
  Row origin{};
  const double mT = std::hypot(pT_at(0), s.mass);
  for (std::size_t k = 0; k < terms; ++k) {
    for (const std::size_t n : {k, 8 - k})
      origin[k] += (std::pow(mT, n + 2) - std::pow(s.mass, n + 2)) / ((n + 2) * std::pow(s.beam_momentum, n));
  }
  for (const int side : {1, -1}) {
    Row joint = origin;
    for (int c = side > 0 ? -lowest_w : -lowest_w - 1; c >= 0 && c < std::ssize(cells_); c += side) {
      Cell& cell = cells_[c];
      for (std::size_t j = 0; j < joint.size(); ++j) {
        std::array<double, 2> sums{};  // of the even and of the odd powers
        for (std::size_t n = cell.size() - 1; n > 0; --n) sums[n % 2] += cell[n][j];
        cell[0][j] = joint[j] - sums[0] + side * sums[1];
        joint[j] += 2 * side * sums[1];
      }
    }
  }
}

GluonMoments::Row GluonMoments::at(double w) const {
  const double start = std::floor(w);
  const Cell& cell = cells_[static_cast<std::size_t>(start - lowest_w)];
  Row row;
  numerics::vectorised([&, t = 2 * (w - start) - 1]<int W>() {
    constexpr std::size_t parts = std::tuple_size_v<Row> / W;
    numerics::Vec<W> sums[parts] = {};
    for (std::size_t n = cell.size(); n-- > 0;) {
      for (std::size_t q = 0; q < parts; ++q) sums[q] = sums[q] * t + numerics::load<W>(&cell[n][q * W]);
    }
    for (std::size_t q = 0; q < parts; ++q) numerics::store<W>(&row[q * W], sums[q]);
  });
  return row;
}

std::optional<std::array<double, 3>> GluonMoments::integrals(double two_cosh_y, double first, double second,
                                                             double top) const {
  if (!(first >= lowest_w && second >= lowest_w && second <= highest_crossing)) return {};
  const double c = two_cosh_y;
  const std::array<double, terms> a{1, -4 * c, 6 * c * c + 4, -4 * c * (c * c + 3),
                                    c * c * (c * c / 2 + 6) + 3};
  const std::array<Row, 4> ends{Row{}, at(first), at(second), at(top)};
  std::array<double, 3> sums{};
  for (std::size_t d = 0; d < sums.size(); ++d) {
    for (std::size_t k = 0; k < terms; ++k)
      sums[d] += a[k] * (ends[d + 1][terms * d + k] - ends[d][terms * d + k]);
  }
  return sums;
}

}  // namespace rapidiff::physics
