#include "rapidiff/data/covariance.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "data/columns/layout.hpp"
#include "data/formats/formats.hpp"
#include "rapidiff/data/limits.hpp"
#include "rapidiff/data/read.hpp"

namespace rapidiff::data {
namespace {

Covariance bare_matrix(std::string_view text, const std::string& file) {
  Reader reader(file, {});
  Covariance matrix;
  std::optional<char> delimiter;
  Lines lines(text);
  while (const auto line = lines.next()) {
    if (comment_of(line->text) || is_end_mark(line->text)) continue;
    if (!delimiter) delimiter = delimiter_of_row(line->text);
    if (!delimiter) continue;  // a title
    if (delimiter == ';') reader.trust_decimal_commas();
    const Cells cells = cells_of_row(without_padding(line->text), *delimiter, matrix.size);
    if (matrix.size == 0) matrix.size = cells.size();
    reader.check_limit(matrix.size, limits::covariance_size, "rows of a covariance matrix", line->number);
    if (cells.size() != matrix.size || matrix.values.size() == matrix.size * matrix.size) {
      throw reader.fault(line->number, "the matrix is not square: a row above has " +
                                           std::to_string(matrix.size) + " columns; give both triangles");
    }
    for (const auto cell : cells) {
      const auto value = reader.number(cell, line->number);
      if (!value) throw reader.fault(line->number, in_quotes(cell) + " is not a finite number");
      matrix.values.push_back(*value);
    }
  }
  (void)reader.finish();
  if (matrix.size == 0 || matrix.values.size() != matrix.size * matrix.size) {
    throw InputError(file + ": expected a square matrix, or a table with two axes over the same bins");
  }
  return matrix;
}

Covariance matrix_of(const Table& table) {
  if (table.axes.size() != 2 || table.rows.empty()) {
    throw fault_at(table.file, table.line, "a covariance table needs two axes over the same bins");
  }
  Covariance matrix;
  std::map<std::pair<double, double>, std::size_t> indices;
  const auto index_of = [&](const physics::Interval& bin) {
    const auto entry = indices.try_emplace({bin.lo, bin.hi}, matrix.bins.size());
    if (entry.second) matrix.bins.push_back(bin);
    return entry.first->second;
  };
  for (const Row& row : table.rows) {
    for (const auto& bin : row.bins) index_of(bin);
  }
  const std::size_t n = matrix.size = matrix.bins.size();
  Reader(table.file, {}).check_limit(n, limits::covariance_size, "rows of a covariance matrix", table.line);
  matrix.values.assign(n * n, 0);
  std::vector<bool> given(n * n);
  for (const Row& row : table.rows) {
    const std::size_t i = index_of(row.bins[0]);
    const std::size_t j = index_of(row.bins[1]);
    if (given[i * n + j]) throw fault_at(table.file, row.line, "this element of the matrix is given twice");
    given[i * n + j] = true;
    matrix.values[i * n + j] = row.value;
    if (!given[j * n + i]) matrix.values[j * n + i] = row.value;
  }
  for (std::size_t k = 0; k < n * n && table.dropped_rows > 0; ++k) {
    if (given[k] || given[k % n * n + k / n]) continue;
    throw fault_at(table.file, table.line,
                   "the matrix has no value in row " + std::to_string(k / n + 1) + ", column " +
                       std::to_string(k % n + 1) + "; write 0 if it is zero");
  }
  if (contains(lower_case(table.quantity), "correlation") &&
      (matrix.values[0] == 1 || matrix.values[0] == 100)) {
    throw fault_at(table.file, table.line, "this is a correlation matrix; a covariance matrix is needed");
  }
  return matrix;
}

Covariance symmetrised(Covariance matrix, const std::string& file) {
  const std::size_t n = matrix.size;
  const auto at = [&](std::size_t i, std::size_t j) -> double& { return matrix.values[i * n + j]; };
  for (std::size_t i = 0; i < n; ++i) {
    if (at(i, i) <= 0)
      throw InputError(fmt::format("{}: the variance in row {} of the matrix is not positive", file, i + 1));
    for (std::size_t j = 0; j < i; ++j) {
      // The two triangles may have been rounded apart.
      if (std::abs(at(i, j) - at(j, i)) > 1e-3 * std::sqrt(at(i, i)) * std::sqrt(at(j, j))) {
        throw InputError(
            fmt::format("{}: the matrix is not symmetric in row {}, column {}", file, i + 1, j + 1));
      }
      at(i, j) = at(j, i) = at(i, j) / 2 + at(j, i) / 2;
    }
  }
  return matrix;
}

/// Plain text is a table only if a line above its first row names two axes.
bool names_two_axes(std::string_view text) {
  Lines lines(text);
  for (auto line = lines.next(); line && line->number < 1000; line = lines.next()) {
    const auto comment = comment_of(line->text);
    if (!comment && delimiter_of_row(line->text)) break;
    for (const char delimiter : {',', ';', ' '}) {
      const Cells names = split_cells(comment.value_or(line->text).substr(0, 1000), delimiter);
      const Layout layout = layout_of_names({names.begin(), names.end()});
      const bool may_be_prose = !layout.ignored.empty() && (comment || delimiter == ' ');
      if (layout.problem.empty() && !may_be_prose && layout.axes.size() == 2) return true;
    }
  }
  return false;
}

}  // namespace

Covariance read_covariance(std::string_view bytes, const std::string& file, const std::string& table) {
  const std::string text = unpack_text(bytes, file);
  const bool bare = format_of(text).read == read_plain_columns && !names_two_axes(text);
  return symmetrised(bare ? bare_matrix(text, file) : matrix_of(read_table(bytes, file, {table, {}})), file);
}

}  // namespace rapidiff::data
