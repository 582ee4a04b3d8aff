#include "inference/linearisation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace rapidiff::inference {
namespace {

double sum_of_squares(std::span<const double> residuals) {
  const double sum = dot(residuals, residuals);
  return std::isfinite(sum) ? sum : std::numeric_limits<double>::infinity();
}

}  // namespace

double dot(std::span<const double> a, std::span<const double> b) {
  // Eight sums side by side vectorise, and their order depends on neither the processor nor the addresses.
  std::array<double, 8> sums{};
  std::size_t i = 0;
  for (; i + sums.size() <= a.size(); i += sums.size()) {
    for (std::size_t lane = 0; lane < 8; ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  double rest = 0;
  for (; i < a.size(); ++i) rest += a[i] * b[i];
  return ((sums[0] + sums[2]) + (sums[4] + sums[6])) + ((sums[1] + sums[3]) + (sums[5] + sums[7])) + rest;
}

double chi_squared_into(Problem& problem, std::span<const double> x, std::span<double> residuals) {
  problem.evaluate(x, residuals, {});
  return sum_of_squares(residuals);
}

double extent(const Bounds& bounds, std::span<const double> x, std::size_t k) {
  const double width = bounds.upper[k] - bounds.lower[k];
  return std::isfinite(width) ? width : std::max(std::abs(x[k]), 1.0);
}

void clamp_into(const Bounds& bounds, std::span<double> x) {
  for (std::size_t k = 0; k < x.size(); ++k) x[k] = std::clamp(x[k], bounds.lower[k], bounds.upper[k]);
}

Linearisation::Linearisation(const Problem& problem)
    : residuals(problem.residual_count()),
      gradient(problem.bounds().size()),
      normal(gradient.size() * gradient.size()),
      rows_(gradient.size()),
      column_start_(gradient.size() + 1) {
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    rows_[k] = problem.rows_of(k);
    column_start_[k + 1] = column_start_[k] + rows_[k].size();
  }
  jacobian_.resize(column_start_.back());
}

void Linearisation::evaluate(Problem& problem, std::span<const double> x) {
  problem.evaluate(x, residuals, jacobian_);
  chi2 = sum_of_squares(residuals);
}

std::span<const double> Linearisation::column(std::size_t k, Rows rows) const {
  return std::span(jacobian_).subspan(column_start_[k] + (rows.first - rows_[k].first), rows.size());
}

double Linearisation::column_times(std::size_t k, std::span<const double> v) const {
  return dot(column(k, rows_[k]), v.subspan(rows_[k].first));
}

bool Linearisation::form_normal_equations() {
  const std::size_t n = gradient.size();
  for (std::size_t k = 0; k < n; ++k) {
    gradient[k] = column_times(k, residuals);
    for (std::size_t j = 0; j <= k; ++j) {
      const Rows both{std::max(rows_[j].first, rows_[k].first), std::min(rows_[j].end, rows_[k].end)};
      normal[k * n + j] = normal[j * n + k] =
          both.first < both.end ? dot(column(k, both), column(j, both)) : 0;
    }
    if (!std::isfinite(normal[k * n + k]) || !std::isfinite(gradient[k])) return false;
  }
  return true;
}

}  // namespace rapidiff::inference
