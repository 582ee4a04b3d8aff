#include "job/likelihood/data_residuals.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "job/likelihood/pull_equations.hpp"
#include "job/parameters/indices.hpp"
#include "rapidiff/numerics/row_products.hpp"
#include "rapidiff/numerics/simd.hpp"

namespace rapidiff::job {
namespace {

/// A data set with those of its errors that get a pull.
struct Member {
  const DataSet* set;
  std::size_t first_row;
  std::vector<const CorrelatedError*> errors{};
};

/// For each set, the first of the sets that it shares correlated errors with, directly or through others.
std::vector<std::size_t> linked_sets(std::span<const Member> sets) {
  std::vector<std::size_t> leader = indices(sets.size());
  std::map<std::string, std::size_t> first_user;
  for (std::size_t s = 0; s < sets.size(); ++s) {
    for (const CorrelatedError* error : sets[s].errors) {
      const std::size_t a = leader[first_user.emplace(error->name, s).first->second];
      const std::size_t b = leader[s];
      if (a != b) std::replace(leader.begin(), leader.end(), std::max(a, b), std::min(a, b));
    }
  }
  return leader;
}

}  // namespace

double scale_slope(const DataSet& set, std::size_t bin) {
  // m / d means nothing where the value is compatible with zero.
  return !set.config.additive && std::abs(set.value[bin]) > set.uncorrelated[bin] ? 1 / set.value[bin] : 0;
}

/// Bins that share correlated errors. With A = diag(scale) shifts and r the residuals without pulls, the
/// pulls are b = (1 + A^T A)^-1 A^T r, and the residuals become r - A b.
struct DataResiduals::Block {
  std::vector<std::size_t> rows;
  std::size_t first_pull = 0;
  // These have an entry for each bin, padded with zeros for the vector kernels.
  numerics::Array shifts;       ///< s_ik / u_i, one row for each error k
  numerics::Array scale_slope;  ///< d scale_i / d m_i: 1 / d_i, or 0 where the shifts do not scale
  numerics::Array scale;        ///< that `equations` were formed with
  numerics::Array moved;        ///< shifts b
  numerics::Array rest;         ///< r - A b
  numerics::Array by_bin;       ///< scratch
  PullEquations equations;

  Block(std::span<const Member> members, std::vector<std::string>& names) : first_pull(names.size()) {
    std::map<std::string, std::size_t> index;
    for (const auto& [set, first_row, errors] : members) {
      for (std::size_t i = 0; i < set->value.size(); ++i) rows.push_back(first_row + i);
      for (const CorrelatedError* error : errors) {
        if (index.emplace(error->name, index.size()).second) names.push_back(error->name);
      }
    }
    const std::size_t padded = numerics::padded(rows.size());
    scale_slope = scale = moved = rest = by_bin = numerics::Array(padded);
    shifts.resize(index.size() * padded);
    equations = PullEquations(index.size());
    std::size_t first = 0;
    for (const auto& [set, first_row, errors] : members) {
      for (std::size_t i = 0; i < set->value.size(); ++i) scale_slope[first + i] = job::scale_slope(*set, i);
      for (const CorrelatedError* error : errors) {
        double* row = &shifts[index.at(error->name) * padded + first];
        for (std::size_t i = 0; i < set->value.size(); ++i) row[i] += error->shift[i] / set->uncorrelated[i];
      }
      first += set->value.size();
    }
  }

  void factorise() {
    for (std::size_t i = 0; i < rows.size(); ++i) by_bin[i] = scale[i] * scale[i];
    numerics::weighted_gram(shifts, by_bin, equations.gram());
    equations.factorise();
  }

  /// Writes (1 + A^T A)^-1 shifts^T by_bin to the pulls' places in `out`, and shifts times that to `shifted`.
  void solve(std::span<double> out, std::size_t bins, std::span<double> shifted) {
    const std::span<double> pulls = equations.pulls();
    numerics::dot_rows(shifts, by_bin, pulls);
    equations.solve();
    std::copy(pulls.begin(), pulls.end(), &out[bins + first_pull]);
    numerics::combine_rows(pulls, shifts, shifted.size(), shifted);
  }

  void evaluate(std::span<const double> model, std::span<double> residuals) {
    // Additive errors are thus factorised only once.
    bool rescaled = false;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double now = shift_scale(scale_slope[i], model[rows[i]]);
      rescaled = rescaled || now != scale[i];
      scale[i] = now;
    }
    if (rescaled) factorise();
    for (std::size_t i = 0; i < rows.size(); ++i) by_bin[i] = scale[i] * residuals[rows[i]];
    solve(residuals, model.size(), moved);
    for (std::size_t i = 0; i < rows.size(); ++i) rest[i] = residuals[rows[i]] -= scale[i] * moved[i];
  }

  /// With v = r' - A' b, the pulls change by b' = (1 + A^T A)^-1 (A^T v + A'^T (r - A b)).
  void differentiate(std::span<const double> model_derivative, std::span<double> derivative) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double scale_derivative = scale_slope[i] * model_derivative[rows[i]];
      derivative[rows[i]] -= scale_derivative * moved[i];
      by_bin[i] = scale[i] * derivative[rows[i]] + scale_derivative * rest[i];
    }
    absorb(derivative, model_derivative.size());
  }

  void respond(std::span<double> derivative, std::size_t bins) {
    for (std::size_t i = 0; i < rows.size(); ++i) by_bin[i] = scale[i] * derivative[rows[i]];
    absorb(derivative, bins);
  }

  /// Changes the pulls by (1 + A^T A)^-1 shifts^T by_bin, and the bins to match.
  void absorb(std::span<double> derivative, std::size_t bins) {
    solve(derivative, bins, by_bin);
    for (std::size_t i = 0; i < rows.size(); ++i) derivative[rows[i]] -= scale[i] * by_bin[i];
    // A pull that is not finite would leave NaN in the padding for good.
    std::fill(by_bin.begin() + static_cast<std::ptrdiff_t>(rows.size()), by_bin.end(), 0.0);
  }
};

DataResiduals::DataResiduals(std::span<const DataSet* const> sets, const std::set<std::string>& left_out) {
  std::vector<Member> members;
  for (const DataSet* set : sets) {
    members.push_back({set, value_.size()});
    for (const CorrelatedError& error : set->correlated) {
      if (!left_out.contains(error.name)) members.back().errors.push_back(&error);
    }
    value_.insert(value_.end(), set->value.begin(), set->value.end());
    for (const double error : set->uncorrelated) weight_.push_back(1 / error);
  }
  const std::vector<std::size_t> leader = linked_sets(members);
  std::map<std::size_t, std::vector<Member>> linked;
  for (std::size_t s = 0; s < members.size(); ++s) {
    if (!members[s].errors.empty()) linked[leader[s]].push_back(members[s]);
  }
  for (const auto& entry : linked) blocks_.emplace_back(entry.second, names_);
}

DataResiduals::DataResiduals(const DataResiduals& other) = default;
DataResiduals& DataResiduals::operator=(const DataResiduals& other) = default;
DataResiduals::~DataResiduals() = default;

void DataResiduals::evaluate(std::span<const double> model, std::span<double> residuals,
                             std::span<const double> offset) {
  for (std::size_t i = 0; i < value_.size(); ++i) residuals[i] = (value_[i] - model[i]) * weight_[i];
  for (std::size_t i = 0; i < offset.size(); ++i) residuals[i] -= offset[i];
  for (Block& block : blocks_) block.evaluate(model, residuals);
}

void DataResiduals::differentiate(std::span<const double> model_derivative, std::span<double> derivative,
                                  std::span<const double> offset_derivative) {
  for (std::size_t i = 0; i < value_.size(); ++i) derivative[i] = -model_derivative[i] * weight_[i];
  for (std::size_t i = 0; i < offset_derivative.size(); ++i) derivative[i] -= offset_derivative[i];
  for (Block& block : blocks_) block.differentiate(model_derivative, derivative);
}

void DataResiduals::respond(std::span<const double> offset_derivative, std::span<double> derivative) {
  for (std::size_t i = 0; i < value_.size(); ++i) derivative[i] = -offset_derivative[i];
  for (Block& block : blocks_) block.respond(derivative, value_.size());
}

}  // namespace rapidiff::job
