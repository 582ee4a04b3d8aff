#include <algorithm>

#include "rapidiff/solver/plane_problem.hpp"

namespace rapidiff::solver {

AxisFunction at_each_point(std::function<AxisTerms(double)> terms) {
  return [terms = std::move(terms)](std::span<const double> at) {
    std::vector<AxisTerms> values(at.size());
    std::transform(at.begin(), at.end(), values.begin(), std::cref(terms));
    return values;
  };
}

PlaneDensity at_each_point(std::function<double(double, double)> density) {
  return [density = std::move(density)](std::span<const double> x, std::span<const double> y) {
    std::vector<double> values(x.size() * y.size());
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = density(x[k / y.size()], y[k % y.size()]);
    return values;
  };
}

}  // namespace rapidiff::solver
