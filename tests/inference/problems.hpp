#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <functional>
#include <utility>
#include <vector>

#include "rapidiff/inference/multistart.hpp"

namespace rapidiff::inference::testing {

using Complex = std::complex<double>;
using Values = std::vector<Complex>;

/// A problem given by a formula for its residuals. The complex step gives its Jacobian to full precision.
class Formula : public Problem {
 public:
  Formula(Bounds bounds, std::function<Values(const Values&)> formula)
      : bounds_(std::move(bounds)),
        formula_(std::move(formula)),
        count_(formula_(Values(bounds_.size())).size()) {}

  [[nodiscard]] std::unique_ptr<Problem> clone() const override { return std::make_unique<Formula>(*this); }
  [[nodiscard]] const Bounds& bounds() const override { return bounds_; }
  [[nodiscard]] std::size_t residual_count() const override { return count_; }

  void evaluate(std::span<const double> x, std::span<double> residuals, std::span<double> jacobian) override {
    Values point(x.begin(), x.end());
    const Values values = formula_(point);
    for (std::size_t i = 0; i < count_; ++i) residuals[i] = values[i].real();
    for (std::size_t k = 0; k < x.size() && !jacobian.empty(); ++k) {
      point[k].imag(1e-100);
      const Values moved = formula_(point);
      for (std::size_t i = 0; i < count_; ++i) jacobian[k * count_ + i] = moved[i].imag() * 1e100;
      point[k].imag(0);
    }
  }

 private:
  Bounds bounds_;
  std::function<Values(const Values&)> formula_;
  std::size_t count_;
};

inline Bounds box(std::size_t n, double lower, double upper) {
  return {std::vector<double>(n, lower), std::vector<double>(n, upper)};
}

/// The fit of y = a + b t to six points, and its textbook solution.
struct StraightLine {
  static constexpr double sigma = 0.5;
  static constexpr std::array<double, 6> t{1, 2, 3, 4, 5, 6};
  static constexpr std::array<double, 6> y{2.9, 5.4, 6.6, 9.3, 10.7, 13.2};

  StraightLine() {
    for (std::size_t i = 0; i < t.size(); ++i) {
      s += 1 / (sigma * sigma);
      st += t[i] / (sigma * sigma);
      stt += t[i] * t[i] / (sigma * sigma);
      sy += y[i] / (sigma * sigma);
      sty += t[i] * y[i] / (sigma * sigma);
    }
    const double determinant = s * stt - st * st;
    best = {(stt * sy - st * sty) / determinant, (s * sty - st * sy) / determinant};
    error = {std::sqrt(stt / determinant), std::sqrt(s / determinant)};
    covariance = -st / determinant;
  }

  static Values residuals(Complex a, Complex b) {
    Values r;
    for (std::size_t i = 0; i < t.size(); ++i) r.push_back((y[i] - a - b * t[i]) / sigma);
    return r;
  }

  static Formula problem(Bounds bounds = box(2, -20, 20)) {
    return {std::move(bounds), [](const Values& x) { return residuals(x[0], x[1]); }};
  }

  double s = 0, st = 0, stt = 0, sy = 0, sty = 0;
  std::vector<double> best, error;
  double covariance;
};

/// Two wells, near x = 1 and x = -1, each about 1 / (2 depth) wide. The second is higher by about 4 tilt^2.
inline Formula two_wells(double depth, double tilt) {
  return {box(1, -3, 3), [=](const Values& x) {
            return Values{depth * (x[0] * x[0] - 1.0), tilt * (x[0] - 1.0)};
          }};
}

inline std::vector<Minimum> ends_of(Formula problem, int starts) {
  std::vector<Minimum> ends(starts);
  for (int i = 0; i < starts; ++i) ends[i] = minimise(problem, draw_start(problem.bounds(), 1, i));
  return ends;
}

/// The distinct minima, best first.
inline std::vector<Minimum> minima_of(const Formula& problem) {
  const std::vector<Minimum> ends = ends_of(problem, 30);
  std::vector<Minimum> minima;
  for (const DistinctMinimum& minimum : distinct_minima(ends)) minima.push_back(ends[minimum.best]);
  return minima;
}

}  // namespace rapidiff::inference::testing
