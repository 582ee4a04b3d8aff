#pragma once

#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "rapidiff/job/job.hpp"

// The slow twin of the pulls: chi2 from a dense covariance matrix.
namespace rapidiff::job {

/// The covariance of the sets, with the shifts scaled from the data to `model`.
inline std::vector<double> full_covariance(const std::vector<const DataSet*>& sets,
                                           const std::vector<double>& model) {
  const std::size_t n = model.size();
  std::vector<double> matrix(n * n);
  std::map<std::string, std::vector<double>> shifts;
  std::size_t row = 0;
  for (const DataSet* set : sets) {
    for (std::size_t i = 0; i < set->value.size(); ++i, ++row) {
      matrix[row * n + row] = std::pow(set->uncorrelated[i], 2);
      const double scale = set->config.additive ? 1 : model[row] / set->value[i];
      for (const CorrelatedError& error : set->correlated) {
        shifts.try_emplace(error.name, n).first->second[row] = error.shift[i] * scale;
      }
    }
  }
  for (const auto& entry : shifts) {
    for (std::size_t k = 0; k < n * n; ++k) matrix[k] += entry.second[k / n] * entry.second[k % n];
  }
  return matrix;
}

/// r^T C^-1 r by Gaussian elimination.
inline double quadratic_form(std::vector<double> matrix, std::vector<double> r) {
  const std::size_t n = r.size();
  double sum = 0;
  for (std::size_t k = 0; k < n; ++k) {
    sum += r[k] * r[k] / matrix[k * n + k];
    for (std::size_t i = k + 1; i < n; ++i) {
      const double factor = matrix[i * n + k] / matrix[k * n + k];
      r[i] -= factor * r[k];
      for (std::size_t j = k; j < n; ++j) matrix[i * n + j] -= factor * matrix[k * n + j];
    }
  }
  return sum;
}

inline double full_chi2(const std::vector<const DataSet*>& sets, const std::vector<double>& model) {
  std::vector<double> difference;
  for (const DataSet* set : sets) {
    for (const double value : set->value) difference.push_back(value - model[difference.size()]);
  }
  return quadratic_form(full_covariance(sets, model), difference);
}

}  // namespace rapidiff::job
