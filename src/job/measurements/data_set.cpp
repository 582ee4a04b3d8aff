#include "job/measurements/data_set.hpp"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "job/likelihood/covariance_split.hpp"
#include "job/parameters/indices.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"

namespace rapidiff::job {
namespace {

std::string nuisance_name(const DataConfig& config, const std::string& label) {
  return (config.group.empty() ? config.name : config.group) + ":" + label;
}

std::size_t find_error_source(const data::Table& table, const DataConfig& config, const std::string& label) {
  for (const auto* names : {&table.sources, &table.source_headings}) {
    const auto source = std::find_if(names->begin(), names->end(), [&](const std::string& known) {
      return data::lower_case(known) == data::lower_case(label);
    });
    if (source != names->end()) return source - names->begin();
  }
  refuse(config, fmt::format("calls the error {} correlated, but {} has no such label{}", in_quotes(label),
                             table.file, suggestion(label, table.sources)));
}

void take_errors_from_table(const data::Table& table, const Selection& selection, double factor, DataSet& set,
                            const Warn& warn) {
  for (const std::size_t row : selection.rows)
    set.error.push_back(factor * data::total_error(table.rows[row].errors));
  for (const auto& [label, fraction] : set.config.correlated) {
    const std::size_t source = find_error_source(table, set.config, label);
    std::vector<double> shift(set.error.size());
    for (std::size_t i = 0; i < shift.size(); ++i) {
      for (const data::Error& error : table.rows[selection.rows[i]].errors) {
        if (error.source == source) shift[i] = factor * std::sqrt(fraction) * error.shift();
      }
    }
    if (fraction > 0 && std::all_of(shift.begin(), shift.end(), [](double s) { return s == 0; })) {
      warn(
          fmt::format("{}: 'correlated' has no effect on the error {} of data set '{}', which is zero or "
                      "left out in all of its bins; "
                      "the columns were taken as: {}",
                      set.config.where, in_quotes(label), set.config.name, table.reading));
    }
    if (fraction > 0) set.correlated.push_back({nuisance_name(set.config, label), std::move(shift)});
  }
  set.uncorrelated = set.error;
  for (std::size_t i = 0; i < set.error.size() && !set.correlated.empty(); ++i) {
    const double total = set.error[i] * set.error[i];
    double rest = total;
    for (const CorrelatedError& error : set.correlated) rest -= error.shift[i] * error.shift[i];
    set.uncorrelated[i] = rest > 1e-13 * total ? std::sqrt(rest) : 0;  // less is rounding alone
  }
}

/// The row of the covariance matrix for each selected bin.
std::vector<std::size_t> covariance_rows(const data::Covariance& covariance, const data::Table& table,
                                         const DataConfig& config, const Selection& selection) {
  const auto close = [](double a, double b) { return std::abs(a - b) <= 1e-6 * (std::abs(a) + std::abs(b)); };
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < selection.rows.size() && table.axes.size() == 1; ++i) {
    const physics::Interval& bin = table.rows[selection.rows[i]].bins.front();
    const auto match =
        std::find_if(covariance.bins.begin(), covariance.bins.end(),
                     [&](const physics::Interval& b) { return close(b.lo, bin.lo) && close(b.hi, bin.hi); });
    if (match == covariance.bins.end()) break;
    rows.push_back(match - covariance.bins.begin());
  }
  if (rows.size() == selection.rows.size()) return rows;
  if (covariance.size == table.rows.size()) return selection.rows;
  if (covariance.size != selection.rows.size()) {
    refuse(config,
           fmt::format("has {} rows with a value, {} of them after its cuts, but the covariance in {} has "
                       "{}; it must have one of these sizes",
                       table.rows.size(), selection.rows.size(), config.covariance, covariance.size));
  }
  return indices(covariance.size);
}

void take_errors_from_covariance(const data::Covariance& covariance, const std::vector<std::size_t>& rows,
                                 double factor, DataSet& set) {
  if (!set.config.correlated.empty()) {
    refuse(set.config,
           "has both 'covariance' and 'correlated'; the matrix replaces all of the table's errors, "
           "so keep one");
  }
  if (set.config.common) {
    refuse(set.config,
           "has both 'covariance' and 'common'; a matrix does not say which of its errors other "
           "classes share, so name them with 'correlated' in its place, or drop 'common'");
  }
  for (const std::size_t i : rows) {
    for (const std::size_t j : rows)
      set.covariance.push_back(factor * factor * covariance.values[i * covariance.size + j]);
    set.error.push_back(factor * std::sqrt(covariance.values[i * covariance.size + i]));
  }
  const auto size = static_cast<Eigen::Index>(rows.size());
  const Eigen::LLT<Eigen::MatrixXd> cholesky(Eigen::Map<Eigen::MatrixXd>(set.covariance.data(), size, size));
  bool definite = cholesky.info() == Eigen::Success;
  for (Eigen::Index i = 0; definite && i < size; ++i)
    definite = cholesky.matrixLLT()(i, i) > 1e-7 * set.error[i];
  if (!definite) {
    refuse(set.config, fmt::format("has a covariance, {}, that is not positive definite; it must include the "
                                   "statistical errors, with enough digits",
                                   set.config.covariance));
  }
  set.uncorrelated = set.error;
  split_covariance(set);
}

/// Correlations have 1 or 100 all along the diagonal. So may a covariance, but then the table's errors say
/// so.
void refuse_correlations(const data::Covariance& covariance, const data::Table& table,
                         const DataConfig& config, const Selection& selection) {
  const double first = covariance.values[0] > 10 ? 100 : 1;
  bool is_diagonal = true;
  for (std::size_t k = 0; k < covariance.values.size(); ++k) {
    const bool on_diagonal = k % (covariance.size + 1) == 0;
    if (on_diagonal && std::abs(covariance.values[k] / first - 1) > 1e-3) return;
    is_diagonal = is_diagonal && (on_diagonal || covariance.values[k] == 0);
  }
  const auto agrees = [&](std::size_t row) {
    const double own = data::total_error(table.rows[row].errors);
    return own == 0 ? is_diagonal : std::abs(own / std::sqrt(first) - 1) < 0.02;
  };
  if (std::all_of(selection.rows.begin(), selection.rows.end(), agrees)) return;
  refuse(
      config,
      fmt::format(
          "has a covariance, {}, with {} on its diagonal; if these are correlations{}, multiply each by the "
          "errors of its two bins; if they are variances, give the table errors of {:g}",
          config.covariance, first == 1 ? "ones" : "100", first == 1 ? "" : " in percent", std::sqrt(first)));
}

/// The matrix replaces the table's errors, so it should be of their size.
void compare_errors(const data::Table& table, const Selection& selection, double factor, const DataSet& set,
                    const Warn& warn) {
  std::size_t smaller = 0;
  for (std::size_t i = 0; i < set.error.size(); ++i) {
    if (set.error[i] < factor * data::total_error(table.rows[selection.rows[i]].errors) / 2) ++smaller;
  }
  if (2 * smaller > set.error.size()) {
    warn(
        fmt::format("{}: the covariance {} gives data set '{}' under half the errors of its table, which it "
                    "replaces; it must be the total covariance",
                    set.config.where, set.config.covariance, set.config.name));
  }
}

void add_normalisation(DataSet& set) {
  CorrelatedError error{nuisance_name(set.config, "normalisation"), set.value};
  for (std::size_t i = 0; i < set.value.size(); ++i) {
    error.shift[i] *= set.config.normalisation;
    set.error[i] = std::hypot(set.error[i], error.shift[i]);
  }
  set.correlated.push_back(std::move(error));
}

void require_usable_errors(const data::Table& table, const Selection& selection, const DataSet& set) {
  Faults faults;
  for (std::size_t i = 0; i < set.value.size() && faults.count() < 5; ++i) {
    const auto fault = [&](const char* cause) {
      faults.add(fmt::format("{}:{}", table.file, table.rows[selection.rows[i]].line),
                 fmt::format("this bin of data set '{}' ({}) {}", set.config.name, set.config.where, cause));
    };
    if (!std::isfinite(set.value[i]) || !std::isfinite(set.error[i])) {
      fault("is too large to compute with; check 'scale'");
    } else if (set.config.fit && set.error[i] == 0) {
      fault(
          "has no error, or an error of zero, and so cannot be fitted; give it one, cut it, or set 'fit: "
          "false'");
    } else if (set.config.fit && set.uncorrelated[i] == 0) {
      fault("has no uncorrelated error; give a label in 'correlated' a fraction below 1");
    }
  }
  faults.raise();
}

}  // namespace

DataSet make_data_set(const data::Table& table, const DataConfig& config, const Selection& selection,
                      const std::optional<data::Covariance>& covariance, const Warn& warn) {
  DataSet set;
  set.config = config;
  set.bins = selection.bins;
  for (const std::size_t row : selection.rows) set.value.push_back(config.scale * table.rows[row].value);
  const double factor = config.scale * config.error_scale;
  if (covariance) {
    refuse_correlations(*covariance, table, config, selection);
    take_errors_from_covariance(*covariance, covariance_rows(*covariance, table, config, selection), factor,
                                set);
    compare_errors(table, selection, factor, set, warn);
  } else {
    take_errors_from_table(table, selection, factor, set, warn);
  }
  if (config.normalisation > 0) add_normalisation(set);
  require_usable_errors(table, selection, set);
  return set;
}

}  // namespace rapidiff::job
