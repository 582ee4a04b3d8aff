// The CSV tables of a scan. Each line begins with its point's number and the values of the keys there.

#include <fmt/format.h>

#include <cmath>

#include "cli/export/csv_table.hpp"
#include "cli/scan_view.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/data/write.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::cli {
namespace {

/// A number must not be marked as text for its minus sign.
std::string key_value_cell(const std::string& text) {
  const std::optional<double> number = data::parse_number(text);
  return number ? csv_number(number) : data::csv_cell(text);
}

std::string heading_cells(const std::vector<std::string>& headings) {
  std::string cells;
  for (const std::string& heading : headings) cells += ',' + data::csv_cell(heading);
  return cells;
}

std::string number_cells(const std::vector<double>& numbers) {
  std::string cells;
  for (const double number : numbers) cells += ',' + csv_number(number);
  return cells;
}

std::string point_cells(const ScanView& scan, std::size_t point) {
  std::string cells = std::to_string(point);
  for (const std::string& value : scan.grid.rows[point]) cells += ',' + key_value_cell(value);
  return cells;
}

std::string with_point_header(const ScanView& scan, const std::vector<std::string>& headings,
                              const std::string& rows) {
  if (rows.empty()) return {};
  return fmt::format("point{}{}\n{}", heading_cells(scan.grid.keys), heading_cells(headings), rows);
}

std::string scan_point_csv(const ScanView& scan) {
  std::string rows;
  for (std::size_t n = 0; n < scan.size(); ++n) {
    rows +=
        fmt::format("{}{},{},{}\n", point_cells(scan, n),
                    number_cells({scan.chi2[n], scan.ndf[n], scan.aic[n], scan.bic[n], scan.next_minimum[n]}),
                    data::csv_cell(scan.fingerprints[n]), data::csv_cell(scan.failures[n]));
  }
  return with_point_header(
      scan, {"chi2", "ndf", "aic", "bic", "second_minimum_delta_chi2", "fingerprint", "failure"}, rows);
}

std::string scan_parameter_csv(const job::Results& results, const ScanView& scan) {
  std::vector<std::string> converged_fit(scan.size());
  for (std::size_t k = 0; k < scan.converged.size(); ++k) {
    for (const std::size_t n : scan.converged[k].points) converged_fit[n] = std::to_string(k);
  }
  std::string rows;
  for (std::size_t n = 0; n < scan.size(); ++n) {
    const std::string point = point_cells(scan, n);
    for (std::size_t q = 0; q < scan.parameters.size(); ++q) {
      if (std::isnan(scan.value[n][q])) continue;
      const auto text = [&](const char* name) {
        return data::csv_cell(optional_text(results, scan.parameter_path(n, q), name).value_or(""));
      };
      rows += fmt::format("{},{}{},{},{}", point, data::csv_cell(scan.parameters[q]),
                          number_cells({scan.value[n][q], scan.error[n][q]}), text("units"), text("state"));
      if (!scan.converged.empty())
        rows += fmt::format(",{},{}", converged_fit[n], csv_number(scan.deviation[n][q]));
      rows += '\n';
    }
  }
  std::vector<std::string> headings = {"parameter", "value", "error", "unit", "state"};
  if (!scan.converged.empty()) headings.insert(headings.end(), {"converged_fit", "deviation"});
  return with_point_header(scan, headings, rows);
}

std::string scan_minimum_csv(const ScanView& scan) {
  std::string rows;
  for (const ScanView::Minimum& minimum : scan.minima) {
    rows += fmt::format("{}{}{}\n", point_cells(scan, minimum.point),
                        number_cells({minimum.chi2, minimum.delta_chi2}), number_cells(minimum.values));
  }
  std::vector<std::string> headings = scan.parameters;
  headings.insert(headings.begin(), {"chi2", "delta_chi2"});
  return with_point_header(scan, headings, rows);
}

/// Its lines begin with a converged fit's number, and the values of the keys other than M.
std::string scan_convergence_csv(const ScanView& scan) {
  std::string rows;
  for (std::size_t k = 0; k < scan.converged.size(); ++k) {
    const ScanView::ConvergedFit& fit = scan.converged[k];
    const std::size_t highest = fit.points.back();
    const std::vector<std::string>& values = scan.grid.rows[highest];
    std::string start = std::to_string(k);
    for (std::size_t key = 0; key < values.size(); ++key) {
      if (key != scan.key_of_M) start += ',' + key_value_cell(values[key]);
    }
    for (std::size_t q = 0; q < scan.parameters.size(); ++q) {
      if (std::isnan(fit.value[q])) continue;
      rows +=
          fmt::format("{},{},{}{},{},{}\n", start, csv_number(fit.chi2), data::csv_cell(scan.parameters[q]),
                      number_cells({fit.value[q], fit.error[q], fit.from_M[q]}),
                      key_value_cell(values[scan.key_of_M]), csv_number(scan.deviation[highest][q]));
    }
  }
  if (rows.empty()) return {};
  std::vector<std::string> keys = scan.grid.keys;
  std::erase(keys, scan.grid.keys[scan.key_of_M]);
  return fmt::format("converged_fit{},chi2,parameter,value,error,from_M,highest_M,deviation_at_highest_M\n{}",
                     heading_cells(keys), rows);
}

}  // namespace

void add_scan_tables(const job::Results& results, CsvFiles& files) {
  const ScanView scan(results);
  files.save({"scan", "points"}, scan_point_csv(scan));
  files.save({"scan", "parameters"}, scan_parameter_csv(results, scan));
  files.save({"scan", "minima"}, scan_minimum_csv(scan));
  files.save({"scan", "convergence"}, scan_convergence_csv(scan));
}

}  // namespace rapidiff::cli
