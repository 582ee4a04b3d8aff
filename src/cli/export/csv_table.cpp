#include "cli/export/csv_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "cli/export/archive_columns.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/write.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::cli {

std::string csv_number(std::optional<double> value) {
  return value && !std::isnan(*value) ? fmt::format("{}", *value) : "";
}

void CsvTable::add_cells(const std::string& heading, const std::vector<std::string>& cells) {
  if (!lines_.empty() && lines_.size() != cells.size() + 1) {
    throw data::InputError("the archive is damaged: '" + heading + "' differs in size from its neighbours");
  }
  const char* comma = lines_.empty() ? "" : ",";
  lines_.resize(cells.size() + 1);
  lines_[0].append(comma).append(data::csv_cell(heading));
  for (std::size_t row = 0; row < cells.size(); ++row) lines_[row + 1].append(comma).append(cells[row]);
}

void CsvTable::add_text(const std::string& heading, const std::vector<std::string>& texts) {
  std::vector<std::string> cells(texts.size());
  std::transform(texts.begin(), texts.end(), cells.begin(), data::csv_cell);
  add_cells(heading, cells);
}

void CsvTable::add(const std::vector<std::string>& headings, const std::vector<double>& values) {
  for (std::size_t k = 0; k < headings.size(); ++k) {
    std::vector<std::string> cells;
    for (std::size_t i = k; i < values.size(); i += headings.size()) cells.push_back(csv_number(values[i]));
    add_cells(headings[k], cells);
  }
}

void CsvTable::add_dataset(const std::vector<std::string>& headings, const std::string& path) {
  if (results_.datasets.contains(path)) add(headings, as_numbers(results_, path));
}

void CsvTable::add_datasets(const std::string& group, std::initializer_list<const char*> names) {
  for (const char* name : names) add_dataset({name}, group + "/" + name);
}

std::string CsvTable::text() const {
  return lines_.empty() ? "" : fmt::format("{}\n", fmt::join(lines_, "\n"));
}

std::string CsvFiles::save(const std::vector<std::string>& name, std::string text) {
  if (text.empty()) return {};
  std::string file = names_.claim(fmt::format("{}", fmt::join(name, "_"))) + ".csv";
  files_[file] = std::move(text);
  return file;
}

}  // namespace rapidiff::cli
