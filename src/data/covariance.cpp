#include "rapidiff/data/covariance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "data/columns/layout.hpp"
#include "data/formats/formats.hpp"
#include "data/record/archive.hpp"
#include "rapidiff/data/limits.hpp"
#include "rapidiff/data/read.hpp"

namespace rapidiff::data {
namespace {

struct MatrixRow {
  Cells cells;
  std::size_t line = 0;
};

/// Removes the header row and the index column that pandas and R write.
void remove_labels(std::vector<MatrixRow>& rows, bool has_words_above) {
  const Cells& top = rows[0].cells;
  const std::size_t width = rows.back().cells.size();
  const bool has_corner = rows.size() == width && (top.size() + 1 == width || !is_figure(top[0]));
  const bool is_numbered = rows.size() == width + 1 && (counts_from(top, 0) || counts_from(top, 1));
  if (rows.size() > 1 && (has_corner || is_numbered)) rows.erase(rows.begin());
  if (rows.size() + 1 != width) return;
  Cells index;
  for (const MatrixRow& row : rows) index.push_back(row.cells[0]);
  const bool is_index =
      std::none_of(index.begin(), index.end(), is_figure) || counts_from(index, 0) || counts_from(index, 1);
  if (!has_corner && !is_index && !has_words_above) return;
  for (MatrixRow& row : rows) row.cells.erase(row.cells.begin());
}

Covariance bare_matrix(std::string_view text, const std::string& file) {
  Reader reader(file, {});
  std::vector<MatrixRow> rows;
  std::optional<char> delimiter;
  std::string_view title;
  Lines lines(text);
  while (const auto line = lines.next()) {
    if (comment_of(line->text) || is_end_mark(line->text)) continue;
    if (!delimiter) delimiter = delimiter_of_row(line->text);
    if (!delimiter) title = line->text;
    if (!delimiter) continue;
    if (delimiter == ';') reader.trust_decimal_commas();
    const std::size_t width = rows.empty() ? 0 : rows.back().cells.size();
    rows.push_back({cells_of_row(without_padding(line->text), *delimiter, width), line->number});
    reader.check_limit(std::max(rows.size(), rows.back().cells.size()) - 1, limits::covariance_size,
                       "rows of a covariance matrix", line->number);
  }
  if (!rows.empty())
    remove_labels(rows, split_cells(title, delimiter.value_or(' ')).size() == rows[0].cells.size());
  Covariance matrix;
  matrix.size = rows.empty() ? 0 : rows[0].cells.size();
  (void)reader.add_table(1, {});
  for (const MatrixRow& row : rows) {
    if (row.cells.size() != matrix.size || matrix.values.size() == matrix.size * matrix.size) {
      throw reader.fault(row.line, "the matrix is not square: a row above has " +
                                       std::to_string(matrix.size) + " columns; give both triangles");
    }
    for (const auto cell : row.cells) {
      const auto value = reader.number(cell, row.line, 0);
      if (!value) throw reader.fault(row.line, in_quotes(cell) + " is not a finite number");
      matrix.values.push_back(*value);
    }
  }
  (void)select_table(reader.finish(), "");  // for its doubt about the decimal mark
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
  matrix.notes = table.notes;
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
      const Layout layout = layout_of_names({names.begin(), names.end()}, Overrulings({}, ""));
      const bool may_be_prose = layout.ignores_a_column() && (comment || delimiter == ' ');
      if (layout.problem.empty() && !may_be_prose && layout.axes.size() == 2) return true;
    }
  }
  return false;
}

}  // namespace

Covariance read_covariance(std::string_view bytes, const std::string& file, const std::string& table) {
  std::string text = gunzipped(bytes, file);
  const bool is_record = is_archive(text);
  if (!is_record) text = decode_table(text, file);
  const bool bare = !is_record && format_of(text).read == read_plain_columns && !names_two_axes(text);
  return symmetrised(bare ? bare_matrix(text, file) : matrix_of(read_table(bytes, file, {table, {}})), file);
}

}  // namespace rapidiff::data
