#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "cli/export/archive_columns.hpp"
#include "cli/export/export.hpp"
#include "cli/export/latex_text.hpp"
#include "cli/results_view.hpp"
#include "rapidiff/physics/parameters.hpp"

namespace rapidiff::cli {
namespace {

/// The value with the distances to the ends of its profile interval, if it has one. An end that is only the
/// parameter's bound is no error, so the other is given as a limit.
std::optional<std::string> with_interval(const job::Results& results, const std::string& collision,
                                         const std::string& name, double value) {
  for (const std::string& path : {fmt::format("{}/profiles/{}", collision, name),
                                  "/joint/profiles/" + joint_name(results, collision, name)}) {
    if (optional_number(results, path, "best") != value) continue;
    const std::vector<double> ends = sized_numbers(results, path + "/intervals", 4);
    const double below = value - ends[0];
    const double above = ends[1] - value;
    const double larger = std::max(below, above);
    if (!(larger > 0) || !std::isfinite(larger)) continue;
    const Rounding round(std::min(below, above) > larger / 100 ? std::min(below, above) : larger);
    const std::vector<double> open = sized_numbers(results, path + "/open", 4);
    if (open[0] != 0 && open[1] != 0) return "\\mbox{not determined}";
    if (open[0] != 0) return fmt::format("{}\\;({{<}}\\,{})", round(value), round(ends[1]));
    if (open[1] != 0) return fmt::format("{}\\;({{>}}\\,{})", round(value), round(ends[0]));
    return fmt::format("{{{}}}^{{+{}}}_{{-{}}}", round(value), round(above), round(below));
  }
  return std::nullopt;
}

/// A value as `figures` or with its error, and `notes` in brackets; or the reason why it is no result.
std::string value_cell(const job::Results& results, const std::string& path,
                       const std::optional<std::string>& figures = {}, std::vector<std::string> notes = {}) {
  const double value = job::scalar(results, path);
  const double error =
      optional_number(results, path, "total_error").value_or(job::number_attribute(results, path, "error"));
  const Caveat caveat = caveat_of(results, path);
  if (caveat == Caveat::unused || (caveat == Caveat::not_determined && !figures)) return caveat_text(caveat);
  if (caveat == Caveat::not_fitted) notes.emplace_back(caveat_text(caveat));
  const std::string cell = fmt::format("${}$", figures.value_or(with_error(value, error)));
  return notes.empty() ? cell : fmt::format("{} ({})", cell, fmt::join(notes, ", "));
}

/// A table of classes is too narrow for formulas.
std::string parameter_cell(const job::Results& results, const std::string& collision, const std::string& name,
                           bool of_class = false) {
  const std::string path = fmt::format("{}/parameters/{}", collision, name);
  if (!job::has(results, path)) return "--";
  const std::string& state = job::text_attribute(results, path, "state");
  const double value = job::scalar(results, path);
  if (state != "fixed" && found_lower_chi2(results, fit_of(results, collision)))
    return fmt::format("${}$ (false minimum)", latex_number(value, 6));
  std::vector<std::string> notes;
  constexpr std::size_t longest_formula = 40;  // a cell has one line
  if (of_class) {
    if (state == "at_bound") notes.emplace_back("bound");
  } else if (const std::string formula = formula_of(results, path);
             !formula.empty() && formula.size() <= longest_formula) {
    notes.push_back(fmt::format("\\texttt{{= {}}}", latex_text(formula)));
  } else if (state != "free") {
    notes.push_back(state == "at_bound" ? "bound" : latex_text(state));
  }
  if (is_shared(results, path)) notes.emplace_back("shared");
  return value_cell(results, path, with_interval(results, collision, name, value), std::move(notes));
}

/// The built-in parameter whose symbol the one at `path` has, or null. Only the program's own text is
/// written as mathematics. An archive without symbols goes by the name.
const physics::ParameterInfo* typeset_as(const job::Results& results, const std::string& path,
                                         std::string_view name) {
  const std::optional<std::string> symbol = optional_text(results, path, "symbol");
  for (const physics::ParameterInfo& info : physics::built_in_parameters()) {
    if (symbol ? info.latex == *symbol && optional_text(results, path, "units") == info.unit
               : info.name == name) {
      return &info;
    }
  }
  return nullptr;
}

/// The label that stands beside a name in two attributes of a collision; else the name.
std::string member_label(const job::Results& results, const std::string& collision,
                         const char* names_attribute, const char* labels_attribute, const std::string& name) {
  const std::vector<std::string> names = optional_names(results, collision, names_attribute);
  const std::vector<std::string> labels = optional_names(results, collision, labels_attribute);
  const auto k = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  return latex_text(k < labels.size() && !labels[k].empty() ? labels[k] : name);
}

std::string species_label(const job::Results& results, const std::string& collision,
                          const std::string& name) {
  return member_label(results, collision, "species", "species_labels", name);
}

std::string goodness_cell(const job::Results& results, const std::string& group) {
  if (!(optional_number(results, group, "bins") > 0)) return "--";
  return fmt::format("${:.2f}/{}$", job::number_attribute(results, group, "chi2"),
                     job::number_attribute(results, group, "ndf"));
}

constexpr const char* rival_label = "$\\Delta\\chi^2$ of a second minimum";

std::string rival_cell(const job::Results& results, const std::string& group) {
  const std::optional<double> distance = rival_distance(results, group);
  return distance ? fmt::format("${:.2f}$", *distance) : "--";
}

/// The collisions of one entry of the config: itself, or its classes.
using ConfigEntry = std::vector<std::string>;

std::string entry_label(const job::Results& results, const std::string& collision) {
  const std::string name = optional_text(results, collision, "system").value_or(last_name(collision));
  return latex_text(optional_text(results, collision, "label").value_or(name));
}

/// The name and the label of each parameter that any of the collisions is given.
std::vector<std::pair<std::string, std::string>> labelled_parameters(
    const job::Results& results, const std::vector<std::string>& collisions) {
  std::vector<std::pair<std::string, std::string>> parameters;
  std::set<std::string> seen;
  for (const std::string& collision : collisions) {
    for (const std::string& name : names_at(results, collision + "/parameters")) {
      if (seen.insert(name).second)
        parameters.emplace_back(name,
                                parameter_label(results, fmt::format("{}/parameters/{}", collision, name)));
    }
  }
  return parameters;
}

std::string property_cell(const job::Results& results, const std::string& collision,
                          const std::string& name) {
  const std::optional<double> value = optional_number(results, collision, name);
  return value ? fmt::format("${}$", latex_number(*value, 6)) : "--";
}

std::string derived_cell(const job::Results& results, const std::string& collision, const std::string& path) {
  const bool is_result =
      job::has(results, collision + path) && !found_lower_chi2(results, fit_of(results, collision));
  return is_result ? value_cell(results, collision + path) : "--";
}

/// One column for each entry. What differs between its classes is left to class_table().
std::string entry_table(const job::Results& results, const std::vector<ConfigEntry>& entries) {
  std::string text = fmt::format("\\begin{{tabular}}{{l{}}}\n\\hline\n", std::string(entries.size(), 'c'));
  const auto add_row = [&](const std::string& label, const auto& cell_of, const auto& is_common) {
    if (std::ranges::none_of(entries, is_common)) return;
    text += label;
    for (const ConfigEntry& entry : entries)
      text.append(" & ").append(is_common(entry) ? cell_of(entry.front()) : "by class");
    text += " \\\\\n";
  };
  const auto always = [](const ConfigEntry& /*entry*/) { return true; };
  const auto is_single = [](const ConfigEntry& entry) { return entry.size() == 1; };
  const std::vector<std::string> collisions = in_config_order(results, "/collisions");
  add_row(
      "", [&](const std::string& each) { return entry_label(results, each); }, always);
  add_row(
      "$\\sqrt{s_{NN}}$ (GeV)",
      [&](const std::string& each) { return property_cell(results, each, "sqrt_s"); }, always);
  text += "\\hline\n";
  for (const auto& [name, label] : labelled_parameters(results, collisions)) {
    const auto is_common = [&, &name = name](const ConfigEntry& entry) {
      return is_single(entry) || !job::has(results, entry.front() + "/parameters/" + name) ||
             is_uniform(results, entry, name);
    };
    add_row(
        label, [&, &name = name](const std::string& each) { return parameter_cell(results, each, name); },
        is_common);
  }
  text += "\\hline\n";
  const auto add_derived_row = [&](const std::string& label, const std::string& path) {
    if (std::ranges::any_of(collisions,
                            [&](const std::string& each) { return job::has(results, each + path); }))
      add_row(
          label, [&](const std::string& each) { return derived_cell(results, each, path); }, is_single);
  };
  for (const std::string& path : particle_paths(results, collisions.front()))
    add_derived_row("particles, " + species_label(results, collisions.front(), last_name(path)),
                    "/particles/" + last_name(path));
  add_derived_row("mean rapidity loss", "/rapidity_loss");
  add_derived_row("that of the target", "/rapidity_loss_target");
  add_row(
      "$\\chi^2/\\mathrm{ndf}$", [&](const std::string& each) { return goodness_cell(results, each); },
      is_single);
  const auto add_joint_row = [&](const std::string& label, const std::string& cell) {
    text += fmt::format("{} & \\multicolumn{{{}}}{{c}}{{{}}} \\\\\n", label, entries.size(), cell);
  };
  if (job::has(results, "/joint"))
    add_joint_row("joint $\\chi^2/\\mathrm{ndf}$", goodness_cell(results, "/joint"));
  const auto has_rival = [&](const std::string& group) { return rival_distance(results, group).has_value(); };
  if (has_rival("/joint")) add_joint_row(rival_label, rival_cell(results, "/joint"));
  if (std::ranges::any_of(collisions, has_rival))
    add_row(
        rival_label, [&](const std::string& each) { return rival_cell(results, each); }, is_single);
  return text + "\\hline\n\\end{tabular}\n";
}

/// One row for each class.
std::string class_table(const job::Results& results, const ConfigEntry& classes) {
  std::vector<std::string> rows(classes.size() + 1);
  std::string columns;
  const auto add_column = [&](const std::string& label, const auto& cell_of) {
    const char* separator = columns.empty() ? "" : " & ";
    columns += columns.empty() ? 'l' : 'c';
    rows.front().append(separator).append(label);
    for (std::size_t k = 0; k < classes.size(); ++k)
      rows[k + 1].append(separator).append(cell_of(classes[k]));
  };
  add_column(entry_label(results, classes.front()), [&](const std::string& each) {
    return latex_text(job::text_attribute(results, each, "class"));
  });
  for (const std::string& name : optional_names(results, classes.front(), "properties"))
    add_column(latex_text(name), [&](const std::string& each) { return property_cell(results, each, name); });
  for (const auto& [name, label] : labelled_parameters(results, classes)) {
    if (is_uniform(results, classes, name)) continue;
    add_column(label, [&, &name = name](const std::string& each) {
      return parameter_cell(results, each, name, true);
    });
  }
  if (job::has(results, classes.front() + "/rapidity_loss"))
    add_column("mean rapidity loss",
               [&](const std::string& each) { return derived_cell(results, each, "/rapidity_loss"); });
  add_column("$\\chi^2/\\mathrm{ndf}$",
             [&](const std::string& each) { return goodness_cell(results, each); });
  if (std::ranges::any_of(classes,
                          [&](const std::string& each) { return rival_distance(results, each).has_value(); }))
    add_column(rival_label, [&](const std::string& each) { return rival_cell(results, each); });
  return fmt::format(
      "\\begin{{tabular}}{{{}}}\n\\hline\n{} \\\\\n\\hline\n{} \\\\\n\\hline\n\\end{{tabular}}\n", columns,
      rows.front(), fmt::join(rows.begin() + 1, rows.end(), " \\\\\n"));
}

}  // namespace

/// "T_hat@proton" is T_hat for one species, and "N.slope" a coefficient of N's scaling law.
std::string parameter_label(const job::Results& results, const std::string& path) {
  const std::string name = last_name(path);
  const auto at = name.find_first_of("@.");
  const physics::ParameterInfo* info = typeset_as(results, path, name.substr(0, at));
  const std::string unit =
      info == nullptr || info->unit == "1" ? "" : fmt::format(" ($\\mathrm{{{}}}$)", info->unit);
  if (const auto own = optional_text(results, path, "label")) return latex_text(*own) + unit;
  if (info == nullptr) return latex_text(name);
  const std::string collision = path.substr(0, path.rfind("/parameters/"));
  std::string label = fmt::format("${}$", info->latex);
  if (const auto source = optional_text(results, path, "source"))
    label += ", " + member_label(results, collision, "further_sources", "source_labels", *source);
  if (at != name.npos) label += ", " + species_label(results, collision, name.substr(at + 1));
  return label + unit;
}

std::string latex_parameters(const job::Results& results) {
  std::vector<ConfigEntry> entries = entries_of(results);
  std::erase_if(entries, [&](const ConfigEntry& entry) {
    return names_at(results, entry.front() + "/parameters").empty();
  });
  if (entries.empty()) return {};
  std::string text = entry_table(results, entries);
  for (const ConfigEntry& entry : entries) {
    if (entry.size() > 1) text += '\n' + class_table(results, entry);
  }
  return text;
}

}  // namespace rapidiff::cli
