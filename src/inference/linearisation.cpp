#include "inference/linearisation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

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
      couplings_(problem.coupling_count()),
      jacobian_(jacobian_size(problem)),
      overlaps_(couplings_ * gradient.size()),
      rows_(gradient.size()),
      column_start_(gradient.size() + 1) {
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    rows_[k] = problem.rows_of(k);
    column_start_[k + 1] = column_start_[k] + rows_[k].size() + couplings_;
  }
}

void Linearisation::evaluate(Problem& problem, std::span<const double> x) {
  problem.evaluate(x, residuals, jacobian_);
  chi2 = sum_of_squares(residuals);
  // Where U V nearly cancels S, rounding in their separate products would hide a flat direction.
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    if (rows_[k].size() < residuals.size()) continue;
    double* full = jacobian_.data() + column_start_[k];
    for (std::size_t l = 0; l < couplings_; ++l) {
      const double slope = std::exchange(full[residuals.size() + l], 0.0);
      const std::span<const double> by_coupling = response(l);
      for (std::size_t i = 0; i < residuals.size(); ++i) full[i] += slope * by_coupling[i];
    }
  }
}

std::span<const double> Linearisation::column(std::size_t k, Rows rows) const {
  return std::span(jacobian_).subspan(column_start_[k] + (rows.first - rows_[k].first), rows.size());
}

double Linearisation::column_times(std::size_t k, std::span<const double> v) const {
  return dot(column(k, rows_[k]), v.subspan(rows_[k].first));
}

std::span<const double> Linearisation::response(std::size_t l) const {
  return std::span(jacobian_).subspan(column_start_.back() + l * residuals.size(), residuals.size());
}

std::span<const double> Linearisation::coupling_slopes(std::size_t k) const {
  return std::span(jacobian_).subspan(column_start_[k + 1] - couplings_, couplings_);
}

void Linearisation::transposed_times(std::span<const double> v, std::span<double> out) const {
  for (std::size_t k = 0; k < out.size(); ++k) out[k] = column_times(k, v);
  for (std::size_t l = 0; l < couplings_; ++l) {
    const double along = dot(response(l), v);
    for (std::size_t k = 0; k < out.size(); ++k) out[k] += coupling_slopes(k)[l] * along;
  }
}

// J^T J = S^T S + W^T V + V^T W, with W = U^T S + U^T U V / 2.
void Linearisation::add_couplings_to_normal() {
  const std::size_t n = gradient.size();
  const auto overlaps = [&](std::size_t k) {
    return std::span(overlaps_).subspan(k * couplings_, couplings_);
  };
  for (std::size_t l = 0; l < couplings_; ++l) {
    for (std::size_t k = 0; k < n; ++k) overlaps(k)[l] = column_times(k, response(l));
    for (std::size_t m = 0; m < couplings_; ++m) {
      const double half = dot(response(l), response(m)) / 2;
      for (std::size_t k = 0; k < n; ++k) overlaps(k)[l] += half * coupling_slopes(k)[m];
    }
  }
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t j = 0; j <= k; ++j) {
      normal[k * n + j] += dot(overlaps(k), coupling_slopes(j)) + dot(overlaps(j), coupling_slopes(k));
      normal[j * n + k] = normal[k * n + j];
    }
  }
}

bool Linearisation::form_normal_equations() {
  const std::size_t n = gradient.size();
  transposed_times(residuals, gradient);
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t j = 0; j <= k; ++j) {
      const Rows both{std::max(rows_[j].first, rows_[k].first), std::min(rows_[j].end, rows_[k].end)};
      normal[k * n + j] = normal[j * n + k] =
          both.first < both.end ? dot(column(k, both), column(j, both)) : 0;
    }
  }
  if (couplings_ > 0) add_couplings_to_normal();
  for (std::size_t k = 0; k < n; ++k) {
    if (!std::isfinite(normal[k * n + k]) || !std::isfinite(gradient[k])) return false;
  }
  return true;
}

}  // namespace rapidiff::inference
