#include "cli/export/archive_columns.hpp"

#include <numeric>

#include "cli/results_view.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::cli {

std::vector<std::string> names_at(const job::Results& results, const std::string& path) {
  return optional_names(results, path, "names");
}

std::vector<double> as_numbers(const job::Results& results, const std::string& path) {
  const auto* integers = std::get_if<std::vector<std::int64_t>>(&job::dataset(results, path).values);
  return integers ? std::vector<double>(integers->begin(), integers->end()) : job::numbers(results, path);
}

std::vector<double> sized_numbers(const job::Results& results, const std::string& path, std::size_t count) {
  std::vector<double> values = as_numbers(results, path);
  if (values.size() != count)
    throw data::InputError("the archive is damaged: " + path + " has the wrong size");
  return values;
}

std::vector<double> counted(std::size_t count) {
  std::vector<double> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

std::vector<double> each_repeated(const std::vector<double>& values, std::size_t times) {
  std::vector<double> all;
  for (const double value : values) all.insert(all.end(), times, value);
  return all;
}

ExportedBins exported_bins(const job::Results& results, const std::string& collision,
                           const std::string& set) {
  const std::size_t rows = job::numbers(results, set + "/value").size();
  const std::vector<double> bins = sized_numbers(results, set + "/bins", 4 * rows);
  const double top = job::number_attribute(results, collision, "sqrt_s") / 2;
  bool all_pT = !job::text_attribute(results, set, "observable").ends_with("dpT");
  for (std::size_t row = 0; row < rows; ++row)
    all_pT = all_pT && bins[4 * row + 2] == 0 && bins[4 * row + 3] >= top;
  ExportedBins exported{job::names_attribute(results, set + "/bins", "names"), {}};
  exported.names.resize(all_pT ? 2 : 4);
  exported.edges.resize(exported.names.size());
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t k = 0; k < exported.edges.size(); ++k) exported.edges[k].push_back(bins[4 * row + k]);
  }
  return exported;
}

}  // namespace rapidiff::cli
