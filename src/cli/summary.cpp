#include "cli/summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "cli/parameter_summary.hpp"
#include "cli/results_view.hpp"
#include "cli/scan_summary.hpp"
#include "cli/text_table.hpp"
#include "cli/uncertainty_summary.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/results_access.hpp"
#include "rapidiff/job/scan_points.hpp"

namespace rapidiff::cli {
namespace {

using job::number_attribute;
using job::Results;

constexpr std::size_t listed_minima = 10;

std::string goodness_line(const Results& results, const std::string& path) {
  std::string line = fmt::format("  chi2 = {:.2f}, ndf = {}", number_attribute(results, path, "chi2"),
                                 number_attribute(results, path, "ndf"));
  if (const double priors = number_attribute(results, path, "priors"); priors > 0) {
    line += fmt::format(
        fmt::runtime(path == "/joint" ? " (with {:.2f} from {} prior{})" : "; {:.2f} more from {} prior{}"),
        number_attribute(results, path, "chi2_priors"), priors, priors == 1 ? "" : "s");
  }
  if (const auto p = optional_number(results, path, "p_value"))
    line += fmt::format(", p-value = {:#.4g}", *p);
  if (const auto aic = optional_number(results, path, "aic")) line += fmt::format(", AIC = {:.2f}", *aic);
  return line + '\n';
}

/// The largest pulls of a data set. A covariance matrix can have one for each bin.
std::string pull_list(const Results& results, const std::string& path) {
  if (!job::has(results, path)) return {};
  constexpr std::size_t listed_pulls = 4;
  const std::vector<double>& values = job::numbers(results, path);
  const std::vector<std::string>& names = job::names_attribute(results, path, "names");
  std::vector<std::pair<std::string, double>> pulls;
  for (std::size_t k = 0; k < std::min(values.size(), names.size()); ++k) {
    pulls.emplace_back(names[k].substr(names[k].find(':') + 1), values[k]);
  }
  std::stable_sort(pulls.begin(), pulls.end(),
                   [](const auto& a, const auto& b) { return std::abs(a.second) > std::abs(b.second); });
  std::string list = "pulls:";
  for (std::size_t k = 0; k < std::min(pulls.size(), listed_pulls); ++k) {
    list += fmt::format("{} {} {:+.2f}", k == 0 ? "" : ",", pulls[k].first, pulls[k].second);
  }
  return pulls.size() > listed_pulls ? fmt::format("{}, {} smaller", list, pulls.size() - listed_pulls)
                                     : list;
}

/// Of one collision, or of the classes of a system.
std::string data_section(const Results& results, const std::vector<std::string>& collisions) {
  std::vector<TextRow> rows = {{"data set", "bins", "chi2", "numerical/data error"}};
  std::vector<std::pair<std::string, std::string>> sets;
  for (const std::string& collision : collisions) {
    const std::optional<std::string> class_name = optional_text(results, collision, "class");
    for (const std::string& path : in_config_order(results, collision + "/data"))
      sets.emplace_back(class_name ? last_name(path) + ", " + *class_name : last_name(path), path);
  }
  for (const auto& [name, path] : sets) {
    std::string notes = pull_list(results, path + "/pulls");
    if (number_attribute(results, path, "fit") == 0)
      notes.insert(0, notes.empty() ? "not fitted" : "not fitted; ");
    const double chi2 = number_attribute(results, path, "chi2");  // NaN for a set without errors
    const double share = number_attribute(results, path, "numerical_error_share");
    rows.push_back({name, std::to_string(job::numbers(results, path + "/value").size()),
                    std::isnan(chi2) ? "-" : fmt::format("{:.2f}", chi2),
                    std::isnan(chi2) ? "-" : fmt::format("{:.1e}", share), notes});
  }
  return rows.size() == 1 ? "" : '\n' + text_table(rows, "<>>><");
}

/// One row for each minimum; with many parameters, one column.
std::string minima_table(const Results& results, const std::string& path) {
  const std::vector<std::string>& names = job::names_attribute(results, path, "names");
  const std::vector<double>& chi2 = job::numbers(results, path + "/chi2");
  const std::vector<double>& points = job::numbers(results, path + "/parameters");
  const std::vector<std::int64_t>& counts = job::integers(results, path + "/count");
  if (counts.size() != chi2.size() || points.size() != chi2.size() * names.size()) {
    throw data::InputError("the archive is damaged: the datasets in " + path + " differ in size");
  }
  std::vector<TextRow> rows = {{"minimum", "chi2", "starts"}};
  rows.front().insert(rows.front().end(), names.begin(), names.end());
  for (std::size_t m = 0; m < std::min(chi2.size(), listed_minima); ++m) {
    rows.push_back({std::to_string(m + 1), fmt::format("{:.2f}", chi2[m]), std::to_string(counts[m])});
    for (std::size_t k = 0; k < names.size(); ++k)
      rows.back().push_back(significant(points[m * names.size() + k], 4));
  }
  if (names.size() <= 8) return text_table(rows, ">");
  std::vector<TextRow> columns(rows.front().size());
  for (const TextRow& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) columns[k].push_back(row[k]);
  }
  return text_table(columns, "<>");
}

std::string minima_section(const Results& results, const std::string& group) {
  const std::string path = group + "/minima";
  if (!job::has(results, path)) return {};
  const std::size_t count = job::numbers(results, path + "/chi2").size();
  const std::vector<std::int64_t>& status = job::integers(results, group + "/starts/status");
  std::string text =
      fmt::format("\n  {} distinct {} from {} start{}", count, count == 1 ? "minimum" : "minima",
                  status.size(), status.size() == 1 ? "" : "s");
  for (const auto& [code, outcome] : {std::pair(1, "did not converge"), std::pair(2, "failed")}) {
    const auto starts = std::count(status.begin(), status.end(), code);
    if (starts > 0) text += fmt::format("; {} {}", starts, outcome);
  }
  if (count > listed_minima) text += fmt::format("; the best {}", listed_minima);
  text += ":\n" + minima_table(results, path);
  for (const std::string& doubt : optional_names(results, path, "doubts")) text += "  Note: " + doubt + ".\n";
  return text;
}

/// Format 1 names neither the state nor the resolution outside its config.
std::string model_line(const Results& results, const std::string& path) {
  const double A = number_attribute(results, path, "A");
  const double projectile = optional_number(results, path, "A_projectile").value_or(A);
  const double target = optional_number(results, path, "A_target").value_or(A);
  std::string line = fmt::format("  A = {:g}", projectile);
  if (target != projectile) line += fmt::format(" on {:g}", target);
  if (const double shift = optional_number(results, path, "y_shift").value_or(0); shift != 0)
    line += fmt::format(", y_shift = {:g}", shift);
  if (!optional_text(results, path, "class")) {
    for (const std::string& name : optional_names(results, path, "properties"))
      line += fmt::format(", {} = {:g}", name, number_attribute(results, path, name));
  }
  if (job::find_attribute(results, path, "asymptotic") != nullptr)
    line += ", asymptotic state " + job::text_attribute(results, path, "asymptotic");
  line += ", solver " + job::text_attribute(results, path, "method");
  for (const char* setting : {"M", "tolerance"}) {
    if (const auto value = optional_number(results, path, setting))
      line += fmt::format(", {} = {:g}", setting, *value);
  }
  for (const std::string& each : optional_names(results, path, "ingredients")) line += "\n  " + each;
  return line + '\n';
}

std::string heading(const Results& results, const std::string& name, const std::string& collision) {
  const std::optional<std::string> label = optional_text(results, collision, "label");
  return fmt::format("{}{}: sqrt(s) = {:g} GeV, y_b = {:.4f}", name, label ? " (" + *label + ")" : "",
                     number_attribute(results, collision, "sqrt_s"),
                     number_attribute(results, collision, "y_b"));
}

std::string collision_section(const Results& results, const std::string& path) {
  const bool has_fitted_data = number_attribute(results, path, "bins") > 0;
  return heading(results, last_name(path), path) +
         (has_fitted_data ? '\n' + goodness_line(results, path) : " (prediction)\n") +
         model_line(results, path) + parameter_section(results, path) + data_section(results, {path}) +
         minima_section(results, path) + uncertainty_section(results, path);
}

std::string system_section(const Results& results, const std::vector<std::string>& classes) {
  const std::string& first = classes.front();
  std::string text =
      fmt::format("{}, {} class{}\n", heading(results, job::text_attribute(results, first, "system"), first),
                  classes.size(), classes.size() == 1 ? "" : "es") +
      model_line(results, first) + class_parameter_section(results, classes) + data_section(results, classes);
  for (const std::string& path : classes) {
    if (job::has(results, "/joint") || number_attribute(results, path, "bins") == 0) continue;
    text += fmt::format("\n{}\n", last_name(path)) + goodness_line(results, path) +
            minima_section(results, path) + uncertainty_section(results, path);
  }
  return text;
}

}  // namespace

std::string summary(const Results& results) {
  if (job::is_scan(results)) return scan_summary(results);
  std::vector<std::string> sections;
  for (const std::vector<std::string>& entry : entries_of(results)) {
    if (job::find_attribute(results, entry.front(), "ndf") == nullptr) continue;
    sections.push_back(optional_text(results, entry.front(), "system")
                           ? system_section(results, entry)
                           : collision_section(results, entry.front()));
  }
  if (job::has(results, "/joint")) {
    sections.push_back("Joint fit\n" + goodness_line(results, "/joint") + shared_parameter_section(results) +
                       minima_section(results, "/joint") + uncertainty_section(results, "/joint"));
  }
  return fmt::format("{}", fmt::join(sections, "\n"));
}

}  // namespace rapidiff::cli
