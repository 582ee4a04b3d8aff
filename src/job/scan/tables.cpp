#include "job/scan/tables.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <set>

#include "job/parameters/indices.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

constexpr double absent = std::numeric_limits<double>::quiet_NaN();
constexpr double converged_deviation = 0.1;  ///< in errors
constexpr const char* own_units = "those of each parameter";

const Overview::Parameter* used_parameter(const Outcome& fit, const std::string& path) {
  const Overview::Parameter* parameter = fit.overview ? fit.overview->parameter_at(path) : nullptr;
  return parameter != nullptr && !parameter->is_unused ? parameter : nullptr;
}

/// The parameters that are free at any point.
struct Columns {
  std::vector<std::string> names, paths;

  explicit Columns(std::span<const Outcome> points) {
    std::set<std::string> seen;
    for (const Outcome& point : points) {
      if (!point.overview) continue;
      for (const Overview::Parameter& parameter : point.overview->parameters) {
        if (!parameter.is_free() || parameter.is_unused || !seen.insert(parameter.name).second) continue;
        names.push_back(parameter.name);
        paths.push_back(parameter.path);
      }
    }
  }

  [[nodiscard]] std::size_t size() const { return names.size(); }

  /// One row for each fit.
  [[nodiscard]] std::vector<double> table(std::span<const Outcome> fits,
                                          double Overview::Parameter::*member) const {
    std::vector<double> cells;
    for (const Outcome& fit : fits) {
      for (const std::string& path : paths) {
        const Overview::Parameter* parameter = used_parameter(fit, path);
        cells.push_back(parameter != nullptr ? parameter->*member : absent);
      }
    }
    return cells;
  }
};

std::vector<double> of_each(std::span<const Outcome> fits,
                            const std::function<double(const Overview&)>& quantity) {
  std::vector<double> values;
  for (const Outcome& fit : fits) values.push_back(fit.overview ? quantity(*fit.overview) : absent);
  return values;
}

void write_grid(const Grid& grid, Results& results) {
  const std::vector<std::string> keys = grid.keys();
  std::vector<std::string> texts;
  std::vector<std::int64_t> shape;
  shape.reserve(keys.size());
  std::vector<double> coordinates;
  for (const Axis& axis : grid.axes) shape.push_back(std::ssize(axis.values));
  for (std::size_t point = 0; point < grid.size(); ++point) {
    for (const Setting& setting : grid.settings(point)) {
      texts.push_back(value_text(setting.value));
      const double number = value_number(setting.value);
      coordinates.push_back(std::isfinite(number) ? number : absent);
    }
  }
  Dataset& points =
      put_strings(results, "/scan/points", std::move(texts), {"text", "each point's value of each key"});
  points.shape = {grid.size(), keys.size()};
  points.attributes["names"] = keys;
  put_array(results, "/scan/coordinates", std::move(coordinates), points.shape,
            {"those of each key", "each point's value of each key; NaN if it is no number"})
      .attributes["names"] = keys;
  put_integers(results, "/scan/shape", std::move(shape), {"1", "the number of values of each key"})
      .attributes["names"] = keys;
}

void write_values(const std::string& group, const Columns& columns, std::span<const Outcome> fits,
                  Results& results) {
  const std::vector<std::size_t> shape{fits.size(), columns.size()};
  put_array(results, group + "/value", columns.table(fits, &Overview::Parameter::value), shape,
            {own_units, "one row for each fit; NaN if it failed, or has no use for the parameter"});
  put_array(results, group + "/error", columns.table(fits, &Overview::Parameter::error), shape,
            {own_units, "one standard deviation; 0 if fixed, and NaN at a bound or if not determined"});
  results.groups[group]["names"] = columns.names;
}

void write_rivals(const Columns& columns, std::span<const Outcome> points, Results& results) {
  std::vector<std::int64_t> numbers;
  std::vector<double> chi2, values;
  for (std::size_t n = 0; n < points.size(); ++n) {
    const std::optional<Overview>& overview = points[n].overview;
    if (!overview) continue;
    for (const Overview::Rival& rival : overview->rivals) {
      numbers.push_back(static_cast<std::int64_t>(n));
      chi2.push_back(overview->chi2 + rival.delta_chi2);
      for (const std::string& path : columns.paths) {
        const Overview::Parameter* parameter = used_parameter(points[n], path);
        const auto found =
            parameter == nullptr ? rival.names.end() : std::ranges::find(rival.names, parameter->name);
        values.push_back(found == rival.names.end() ? absent : rival.values[found - rival.names.begin()]);
      }
    }
  }
  put_array(results, "/scan/minima/parameters", std::move(values), {chi2.size(), columns.size()},
            {own_units, "at each other minimum; NaN for those of the point's other fits"});
  put_vector(results, "/scan/minima/chi2", std::move(chi2),
             {"1", "the point's chi-squared with one fit at another minimum"});
  put_integers(results, "/scan/minima/point", std::move(numbers), {"1", "the point that has this minimum"});
  results.groups["/scan/minima"]["names"] = columns.names;
}

/// In the converged fit's errors, or else in the point's own.
std::vector<double> deviations(const Columns& columns, std::span<const Outcome> points,
                               const Results& results) {
  const std::vector<double>& value = numbers(results, "/scan/parameters/value");
  const std::vector<double>& error = numbers(results, "/scan/parameters/error");
  const std::vector<double>& converged_value = numbers(results, "/scan/convergence/value");
  const std::vector<double>& converged_error = numbers(results, "/scan/convergence/error");
  std::vector<double> cells(value.size(), absent);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::optional<std::size_t> reference = points[i / columns.size()].reference;
    if (!reference) continue;
    const std::size_t j = *reference * columns.size() + i % columns.size();
    const double unit = converged_error[j] > 0 ? converged_error[j] : error[i] > 0 ? error[i] : absent;
    cells[i] = value[i] == converged_value[j] ? 0 : (value[i] - converged_value[j]) / unit;
  }
  return cells;
}

void write_convergence(const Columns& columns, std::span<const Outcome> points,
                       std::span<const Outcome> converged, Results& results) {
  const std::string group = "/scan/convergence";
  write_values(group, columns, converged, results);
  put_vector(results, group + "/chi2", of_each(converged, &Overview::chi2), {"1", "of each converged fit"});
  std::vector<double> deviation = deviations(columns, points, results);

  // Downwards in M, each parameter is followed until it first lies too far off.
  std::vector<std::size_t> order = indices(points.size());
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t n) { return points[n].M; });
  std::vector<double> from_M(converged.size() * columns.size(), absent);
  std::vector<bool> has_left(from_M.size());
  std::vector<std::int64_t> references(points.size(), -1);
  for (const std::size_t n : order) {
    const std::optional<std::size_t> reference = points[n].reference;
    if (!reference) continue;
    references[n] = static_cast<std::int64_t>(*reference);
    for (std::size_t q = 0; q < columns.size(); ++q) {
      const std::size_t j = *reference * columns.size() + q;
      has_left[j] = has_left[j] || !(std::abs(deviation[n * columns.size() + q]) <= converged_deviation);
      if (!has_left[j]) from_M[j] = points[n].M;
    }
  }
  put_integers(results, group + "/reference", std::move(references),
               {"1", "each point's converged fit, or -1"});
  put_array(results, group + "/deviation", std::move(deviation), {points.size(), columns.size()},
            {"1", "(value - converged value) / error, one row for each point"});
  put_array(results, group + "/from_M", std::move(from_M), {converged.size(), columns.size()},
            {"1", "the lowest M from which on the deviation is at most 0.1; NaN if there is none"});
}

}  // namespace

void write_scan_tables(const Grid& grid, std::span<const Outcome> points, std::span<const Outcome> converged,
                       const std::string& key_of_M, Results& results) {
  write_grid(grid, results);
  put_vector(results, "/scan/chi2", of_each(points, &Overview::chi2),
             {"1", "chi-squared of each point, priors included"});
  put_vector(results, "/scan/ndf", of_each(points, &Overview::ndf),
             {"1", "bins and priors, less the free parameters"});
  put_vector(results, "/scan/aic", of_each(points, &Overview::aic), {"1", "Akaike's information criterion"});
  put_vector(results, "/scan/bic", of_each(points, &Overview::bic),
             {"1", "the Bayesian information criterion"});
  std::vector<std::string> failures, fingerprints;
  for (const Outcome& point : points) {
    failures.push_back(point.failure);
    fingerprints.push_back(point.fingerprint);
  }
  put_strings(results, "/scan/fingerprints", std::move(fingerprints),
              {"text", "equal for points with the same fitted bins, errors and priors"});
  put_strings(results, "/scan/failures", std::move(failures),
              {"text", "why each point failed; empty if it did not"});

  const Columns columns(points);
  write_values("/scan/parameters", columns, points, results);
  results.groups["/scan/parameters"]["paths"] = columns.paths;
  write_rivals(columns, points, results);
  if (converged.empty()) return;
  write_convergence(columns, points, converged, results);
  results.groups["/scan/convergence"]["key"] = key_of_M;
}

}  // namespace rapidiff::job
