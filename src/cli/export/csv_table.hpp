#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/export/export.hpp"

namespace rapidiff::cli {

/// Every digit. An unknown number is an empty cell.
[[nodiscard]] std::string csv_number(std::optional<double> value);

/// A table that grows by columns. Each throws InputError if it differs in length from those before it.
class CsvTable {
 public:
  explicit CsvTable(const job::Results& results) : results_(results) {}

  void add_text(const std::string& heading, const std::vector<std::string>& texts);
  /// One column for each heading, from values in rows.
  void add(const std::vector<std::string>& headings, const std::vector<double>& values);
  /// These two pass over a dataset that the archive lacks.
  void add_dataset(const std::vector<std::string>& headings, const std::string& path);
  void add_datasets(const std::string& group, std::initializer_list<const char*> names);

  [[nodiscard]] std::string text() const;

 private:
  void add_cells(const std::string& heading, const std::vector<std::string>& cells);

  const job::Results& results_;
  std::vector<std::string> lines_;
};

/// Gives each table a file of its own.
class CsvFiles {
 public:
  explicit CsvFiles(ExportFiles& files) : files_(files) {}

  /// The parts of the name are joined by '_'. An empty text makes no file. Returns the file's name.
  std::string save(const std::vector<std::string>& name, std::string text);

 private:
  ExportFiles& files_;
  SafeNames names_;
};

/// Parameters, chi2, minima and uncertainties.
void add_fit_tables(const job::Results& results, CsvFiles& files);
/// Data beside the model, spectra, densities and convergence.
void add_model_tables(const job::Results& results, CsvFiles& files);
/// The points of a scan, with their parameters, other minima and convergence in M.
void add_scan_tables(const job::Results& results, CsvFiles& files);

}  // namespace rapidiff::cli
