// The LaTeX tables of a scan, with a row for each point.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "cli/export/export.hpp"
#include "cli/export/latex_text.hpp"
#include "cli/scan_view.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::cli {
namespace {

/// As many as fit across a page beside one key.
constexpr std::size_t parameters_in_a_tabular = 4;

/// The heading, and then a cell for each point.
using LatexColumn = std::vector<std::string>;

std::vector<LatexColumn> key_columns(const ScanView& scan) {
  std::vector<LatexColumn> columns;
  for (std::size_t k = 0; k < scan.grid.keys.size(); ++k) {
    LatexColumn& column = columns.emplace_back(LatexColumn{latex_text(scan.grid.keys[k])});
    const int digits = scan.digits_of(k);
    for (const std::vector<std::string>& row : scan.grid.rows) {
      const std::optional<double> number = data::parse_number(row[k]);
      column.push_back(number ? fmt::format("${}$", latex_number(*number, digits))
                              : fmt::format("\\texttt{{{}}}", latex_text(row[k])));
    }
  }
  return columns;
}

std::vector<LatexColumn> goodness_columns(const ScanView& scan) {
  std::vector<LatexColumn> columns = {
      {"$\\chi^2/\\mathrm{ndf}$"}, {"AIC"}, {"BIC"}, {"$\\Delta\\chi^2$ of a second minimum"}};
  const auto cell = [](double figure) { return std::isnan(figure) ? "--" : fmt::format("${:.2f}$", figure); };
  for (std::size_t n = 0; n < scan.size(); ++n) {
    columns[0].push_back(scan.has_failed(n) ? "failed"
                                            : fmt::format("${:.2f}/{}$", scan.chi2[n], scan.ndf[n]));
    columns[1].push_back(cell(scan.aic[n]));
    columns[2].push_back(cell(scan.bic[n]));
    columns[3].push_back(cell(scan.next_minimum[n]));
  }
  if (const std::vector<std::size_t> comparable = scan.comparable_points(); !comparable.empty()) {
    LatexColumn& column = columns.emplace_back(LatexColumn{"comparable with row"});
    for (std::size_t n = 0; n < scan.size(); ++n)
      column.push_back(scan.has_failed(n) ? "--" : std::to_string(comparable[n] + 1));
  }
  return columns;
}

LatexColumn parameter_column(const job::Results& results, const ScanView& scan, std::size_t q) {
  const std::string& name = scan.parameters[q];
  LatexColumn column = {latex_text(name)};
  for (std::size_t n = 0; n < scan.size(); ++n) {
    const double value = scan.value[n][q];
    const double error = scan.error[n][q];
    const std::string path = scan.parameter_path(n, q);
    const std::string state = optional_text(results, path, "state").value_or("free");
    if (std::isnan(value)) {
      column.emplace_back("--");
    } else if (std::isnan(error) && state != "at_bound") {
      column.emplace_back("not determined");
    } else {
      const std::string note = state == "at_bound" ? "bound" : latex_text(state);
      column.push_back(
          fmt::format("${}${}", with_error(value, error), state == "free" ? "" : " (" + note + ")"));
    }
    if (!job::has(results, path)) continue;
    // The collision or the system, unless all share the parameter.
    const std::string owner = name.substr(0, name.rfind(job::last_name(path)));
    column.front() = (owner.empty() ? "" : latex_text(owner.substr(0, owner.size() - 1)) + ": ") +
                     parameter_label(results, path);
  }
  return column;
}

std::string scan_tabular(const ScanView& scan, const std::vector<LatexColumn>& figures) {
  std::vector<LatexColumn> columns = key_columns(scan);
  columns.insert(columns.end(), figures.begin(), figures.end());
  std::string text = fmt::format("\\begin{{tabular}}{{{}}}\n\\hline\n", std::string(columns.size(), 'c'));
  for (std::size_t line = 0; line <= scan.size(); ++line) {
    std::vector<std::string> cells(columns.size());
    std::ranges::transform(columns, cells.begin(), [&](const LatexColumn& column) { return column[line]; });
    text += fmt::format("{} \\\\\n{}", fmt::join(cells, " & "), line == 0 ? "\\hline\n" : "");
  }
  return text + "\\hline\n\\end{tabular}\n";
}

}  // namespace

std::string latex_scan(const job::Results& results) {
  const ScanView scan(results);
  std::string text = scan_tabular(scan, goodness_columns(scan));
  std::vector<LatexColumn> columns;
  for (std::size_t q = 0; q < scan.parameters.size(); ++q) {
    columns.push_back(parameter_column(results, scan, q));
    if (columns.size() < parameters_in_a_tabular && q + 1 < scan.parameters.size()) continue;
    text += '\n' + scan_tabular(scan, columns);
    columns.clear();
  }
  return text;
}

}  // namespace rapidiff::cli
