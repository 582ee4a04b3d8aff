#include "cli/parameter_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "cli/results_view.hpp"
#include "cli/text_table.hpp"

namespace rapidiff::cli {
namespace {

using job::number_attribute;
using job::Results;

/// A figure that follows from the parameters.
struct DerivedFigure {
  const char* path;
  const char* heading;  ///< of its column
  const char* label;    ///< of its line, which gives it times `factor`
  double factor = 1;
};

constexpr std::array<DerivedFigure, 4> derived_figures{
    {{"/midrapidity", "dN/deta(0)", "dN/deta in |eta| < 0.5"},
     {"/fragmentation_share", "fragmentation share", "share of the fragmentation sources, in %", 100},
     {"/rapidity_loss", "rapidity loss", "mean rapidity loss"},
     {"/rapidity_loss_target", "of the target", "mean rapidity loss of the target"}}};

std::string title_of(const Results& results, const std::string& path) {
  const std::optional<std::string> label = optional_text(results, path, "label");
  return last_name(path) + (label ? " (" + *label + ")" : "");
}

std::string parameter_notes(const Results& results, const std::string& path) {
  const auto number = [&](const char* name) { return optional_number(results, path, name); };
  std::string notes = job::text_attribute(results, path, "state");
  if (const std::string formula = formula_of(results, path); !formula.empty()) notes += ": " + formula;
  if (is_shared(results, path)) notes += ", shared";
  if (const auto system = optional_text(results, path, "system")) notes += " in " + *system;
  if (const Caveat caveat = caveat_of(results, path); caveat != Caveat::none)
    notes += fmt::format(", {}", caveat_text(caveat));
  if (number("prior_mean") && number("prior_sigma")) {
    notes += fmt::format(", prior {:g} +- {:g}", *number("prior_mean"), *number("prior_sigma"));
  }
  if (number("unheld")) notes += fmt::format(", clamped to its range (from {:.4g})", *number("unheld"));
  if (number("total_error") > 1.05 * number_attribute(results, path, "error")) {
    notes += fmt::format(", error {} including tied parameters", significant(*number("total_error"), 3));
  }
  return notes;
}

/// With its error if it has one.
std::string derived_line(const Results& results, const std::string& path, const std::string& label,
                         double factor) {
  if (!job::has(results, path)) return {};
  const double error = factor * optional_number(results, path, "error").value_or(0);
  return fmt::format("  {}: {}{}\n", label, significant(factor * job::scalar(results, path), 5),
                     error > 0 ? " +- " + significant(error, 3) : "");
}

/// The parameters that the config gives a collision.
std::vector<std::string> parameter_paths(const Results& results, const std::string& collision) {
  std::vector<std::string> paths = job::names_attribute(results, collision + "/parameters", "names");
  for (std::string& path : paths) path = fmt::format("{}/parameters/{}", collision, path);
  std::erase_if(paths, [&](const std::string& path) {
    return path.ends_with(".intercept") && job::scalar(results, path) == 0 &&
           job::text_attribute(results, path, "state") == "fixed";
  });
  return paths;
}

std::string parameter_table(const Results& results, const std::vector<std::string>& paths) {
  std::vector<TextRow> rows = {{"parameter", "value", "error", "unit", "state"}};
  for (const std::string& path : paths) {
    const double value = job::scalar(results, path);
    const double error = number_attribute(results, path, "error");
    const std::string& unit = job::text_attribute(results, path, "units");
    rows.push_back({title_of(results, path), error > 0 ? significant(value, 6) : fmt::format("{:.6g}", value),
                    error > 0 ? significant(error, 3) : "-", unit == "1" ? "" : unit,
                    parameter_notes(results, path)});
  }
  return paths.empty() ? "" : '\n' + text_table(rows, "<>><");
}

std::string class_cell(const Results& results, const std::string& path) {
  if (!job::has(results, path)) return "-";
  const double value = job::scalar(results, path);
  const double error = optional_number(results, path, "error").value_or(0);
  if (error > 0) return significant(value, 5) + " +- " + significant(error, 2);
  if (optional_text(results, path, "state") == "at_bound") return fmt::format("{:.5g} (at_bound)", value);
  const Caveat caveat = optional_number(results, path, "error") ? caveat_of(results, path) : Caveat::none;
  return fmt::format("{:.5g}", value) +
         (caveat == Caveat::none ? "" : fmt::format(" ({})", caveat_text(caveat)));
}

}  // namespace

std::string shared_parameter_section(const Results& results) {
  std::vector<std::string> paths;
  std::set<std::string> listed;
  for (const std::string& collision : in_config_order(results, "/collisions")) {
    for (const std::string& path : parameter_paths(results, collision)) {
      if (is_shared(results, path) && listed.insert(joint_name(results, collision, last_name(path))).second)
        paths.push_back(path);
    }
  }
  return parameter_table(results, paths);
}

std::string parameter_section(const Results& results, const std::string& collision) {
  std::vector<std::string> paths = parameter_paths(results, collision);
  if (job::has(results, "/joint")) {
    std::erase_if(paths, [&](const std::string& path) { return is_shared(results, path); });
  }
  std::string derived;
  for (const DerivedFigure& figure : derived_figures) {
    const bool is_shifted =
        &figure == derived_figures.data() && optional_number(results, collision, "y_shift").value_or(0) != 0;
    derived +=
        derived_line(results, collision + figure.path,
                     std::string(figure.label) + (is_shifted ? " in the laboratory" : ""), figure.factor);
  }
  for (const std::string& path : particle_paths(results, collision)) {
    const std::string label = "particles, " + last_name(path);
    derived += caveat_of(results, path) == Caveat::not_determined
                   ? fmt::format("  {}: {}\n", label, caveat_text(Caveat::not_determined))
                   : derived_line(results, path, label, 1);
  }
  return parameter_table(results, paths) + (derived.empty() ? "" : '\n' + derived);
}

std::string class_parameter_section(const Results& results, const std::vector<std::string>& classes) {
  std::vector<std::string> uniform;
  std::vector<std::pair<std::string, std::string>> columns;  // a heading, and a path within each class
  std::string formulas;
  std::set<std::string> seen;
  for (const std::string& collision : classes) {
    for (const std::string& path : parameter_paths(results, collision)) {
      const std::string name = last_name(path);
      if (!seen.insert(name).second || (is_shared(results, path) && job::has(results, "/joint"))) continue;
      if (is_uniform(results, classes, name)) {
        uniform.push_back(path);
        continue;
      }
      const std::string& unit = job::text_attribute(results, path, "units");
      columns.emplace_back(title_of(results, path) + (unit.empty() || unit == "1" ? "" : " (" + unit + ")"),
                           "/parameters/" + name);
      const std::string formula = formula_of(results, path);
      const auto has_it = [&](const std::string& each) {
        return formula_of(results, each + columns.back().second) == formula;
      };
      if (!formula.empty() && std::ranges::all_of(classes, has_it))
        formulas += fmt::format("  {} = {}\n", name, formula);
    }
  }
  for (const DerivedFigure& figure : derived_figures) {
    const auto has_it = [&](const std::string& each) { return job::has(results, each + figure.path); };
    if (std::ranges::any_of(classes, has_it)) columns.emplace_back(figure.heading, figure.path);
  }
  const std::vector<std::string> properties = optional_names(results, classes.front(), "properties");
  std::vector<TextRow> rows = {{"class"}};
  rows.front().insert(rows.front().end(), properties.begin(), properties.end());
  for (const auto& column : columns) rows.front().push_back(column.first);
  for (const std::string& collision : classes) {
    TextRow& row = rows.emplace_back(TextRow{job::text_attribute(results, collision, "class")});
    for (const std::string& name : properties)
      row.push_back(fmt::format("{:g}", number_attribute(results, collision, name)));
    for (const auto& column : columns) row.push_back(class_cell(results, collision + column.second));
  }
  return parameter_table(results, uniform) + '\n' + text_table(rows, "<>") + formulas;
}

}  // namespace rapidiff::cli
