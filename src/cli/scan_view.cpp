#include "cli/scan_view.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "cli/export/archive_columns.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::cli {
namespace {

void require_consistent(bool is_consistent, const std::string& path) {
  if (!is_consistent)
    throw data::InputError("the archive is damaged: " + path + " does not match the points");
}

ScanView::Rows rows_of(const job::Results& results, const std::string& path, std::size_t count,
                       std::size_t columns) {
  ScanView::Rows rows(count);
  if (count * columns == 0) return rows;
  const std::vector<double> values = sized_numbers(results, path, count * columns);
  for (std::size_t r = 0; r < count; ++r)
    rows[r].assign(values.data() + r * columns, values.data() + (r + 1) * columns);
  return rows;
}

void read_minima(const job::Results& results, ScanView& scan) {
  scan.next_minimum.assign(scan.size(), NAN);
  if (!job::has(results, "/scan/minima/point")) return;
  const std::vector<double> points = as_numbers(results, "/scan/minima/point");
  const std::vector<double> chi2 = sized_numbers(results, "/scan/minima/chi2", points.size());
  const auto values = rows_of(results, "/scan/minima/parameters", points.size(), scan.parameters.size());
  for (std::size_t m = 0; m < points.size(); ++m) {
    require_consistent(points[m] >= 0 && points[m] < static_cast<double>(scan.size()), "/scan/minima");
    const auto point = static_cast<std::size_t>(points[m]);
    scan.minima.push_back({point, chi2[m], chi2[m] - scan.chi2[point], values[m]});
    scan.next_minimum[point] = std::fmin(scan.next_minimum[point], scan.minima.back().delta_chi2);
  }
}

void read_convergence(const job::Results& results, ScanView& scan) {
  const std::string group = "/scan/convergence";
  if (!job::has(results, group + "/chi2")) return;
  const std::vector<std::string>& keys = scan.grid.keys;
  scan.key_of_M = std::ranges::find(keys, job::text_attribute(results, group, "key")) - keys.begin();
  require_consistent(scan.key_of_M < keys.size(), group);

  const std::vector<double>& chi2 = job::numbers(results, group + "/chi2");
  const auto by_fit = [&](const char* name) {
    return rows_of(results, group + name, chi2.size(), scan.parameters.size());
  };
  const auto value = by_fit("/value");
  const auto error = by_fit("/error");
  const auto from_M = by_fit("/from_M");
  const std::vector<double> reference = sized_numbers(results, group + "/reference", scan.size());
  const auto coordinates = rows_of(results, "/scan/coordinates", scan.size(), keys.size());
  for (std::size_t k = 0; k < chi2.size(); ++k) {
    std::vector<std::size_t> points;
    for (std::size_t n = 0; n < scan.size(); ++n) {
      if (reference[n] == static_cast<double>(k)) points.push_back(n);
    }
    require_consistent(!points.empty(), group);
    // fmax puts first a point that leaves M to its default, and so has no number.
    std::ranges::stable_sort(points, {},
                             [&](std::size_t n) { return std::fmax(coordinates[n][scan.key_of_M], 0); });
    scan.converged.push_back({points, chi2[k], value[k], error[k], from_M[k]});
  }
  scan.deviation = rows_of(results, group + "/deviation", scan.size(), scan.parameters.size());
}

}  // namespace

ScanView::ScanView(const job::Results& results)
    : grid(results),
      chi2(sized_numbers(results, "/scan/chi2", size())),
      ndf(sized_numbers(results, "/scan/ndf", size())),
      aic(sized_numbers(results, "/scan/aic", size())),
      bic(sized_numbers(results, "/scan/bic", size())),
      failures(job::strings(results, "/scan/failures")),
      fingerprints(job::strings(results, "/scan/fingerprints")),
      parameters(names_at(results, "/scan/parameters")),
      paths(optional_names(results, "/scan/parameters", "paths")),
      value(rows_of(results, "/scan/parameters/value", size(), parameters.size())),
      error(rows_of(results, "/scan/parameters/error", size(), parameters.size())) {
  require_consistent(failures.size() == size(), "/scan/failures");
  require_consistent(fingerprints.size() == size(), "/scan/fingerprints");
  require_consistent(paths.size() == parameters.size(), "/scan/parameters");
  double product = 1;
  for (const double count : sized_numbers(results, "/scan/shape", grid.keys.size())) {
    require_consistent(count >= 1 && count <= static_cast<double>(size()), "/scan/shape");
    shape.push_back(static_cast<std::size_t>(count));
    product *= std::floor(count);
  }
  require_consistent(product == static_cast<double>(size()), "/scan/shape");
  read_minima(results, *this);
  read_convergence(results, *this);
}

std::vector<std::size_t> ScanView::comparable_points() const {
  std::map<std::string, std::size_t> firsts;
  std::vector<std::size_t> points(size());
  for (std::size_t n = 0; n < size(); ++n)
    points[n] = has_failed(n) ? n : firsts.emplace(fingerprints[n], n).first->second;
  return firsts.size() > 1 ? points : std::vector<std::size_t>();
}

int ScanView::digits_of(std::size_t key) const {
  std::set<double> numbers;
  for (const std::vector<std::string>& row : grid.rows) {
    if (const auto number = data::parse_number(row[key])) numbers.insert(*number);
  }
  for (int digits = 6;; ++digits) {  // 17 tell any two apart
    std::set<std::string> rounded;
    for (const double number : numbers) rounded.insert(fmt::format("{:.{}g}", number, digits));
    if (rounded.size() == numbers.size()) return digits;
  }
}

std::string ScanView::parameter_path(std::size_t point, std::size_t parameter) const {
  return "/scan/" + std::to_string(point) + paths[parameter];
}

}  // namespace rapidiff::cli
