// The parameters of several runs, side by side.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "cli/compare/compare.hpp"
#include "cli/results_view.hpp"
#include "cli/text_table.hpp"

namespace rapidiff::cli {
namespace {

struct RunParameter : job::Overview::Parameter {
  Caveat caveat = Caveat::none;
  bool shared = false;
  bool uniform = false;  ///< not fitted, and the same in all collisions or classes

  [[nodiscard]] bool has_error() const { return error > 0 && std::isfinite(error); }
  [[nodiscard]] bool is_arbitrary() const {
    return caveat == Caveat::unused || caveat == Caveat::not_determined;
  }
};

using ParametersByPath = std::map<std::string, RunParameter>;

/// One parameter in each run; null where a run lacks it.
using ParameterRow = std::vector<const RunParameter*>;

/// A value that all these collisions are given alike gets one name, as a shared parameter has.
void name_uniform_values(const job::Results& results, const std::vector<std::string>& collisions,
                         const std::string& prefix, ParametersByPath& parameters) {
  for (const std::string& name : job::children(results, collisions.front() + "/parameters")) {
    const auto of = [&](const std::string& collision) -> RunParameter& {
      return parameters.at(fmt::format("{}/parameters/{}", collision, name));
    };
    const auto is_given = [&](const std::string& collision) {
      return of(collision).state == "fixed" || (of(collision).state == "tied" && collisions.size() > 1);
    };
    if (!is_uniform(results, collisions, name) || !std::ranges::all_of(collisions, is_given)) continue;
    for (const std::string& collision : collisions) {
      of(collision).name = prefix + name;
      of(collision).uniform = true;
    }
  }
}

ParametersByPath parameters_by_path(const ComparedRun& run) {
  ParametersByPath parameters;
  for (const job::Overview::Parameter& each : run.overview.parameters)
    parameters[each.path] = {each, caveat_of(run.results, each.path), is_shared(run.results, each.path)};
  for (const std::vector<std::string>& entry : entries_of(run.results)) {
    if (const auto system = optional_text(run.results, entry.front(), "system"))
      name_uniform_values(run.results, entry, *system + ".", parameters);
  }
  name_uniform_values(run.results, in_config_order(run.results, "/collisions"), "", parameters);
  return parameters;
}

/// The paths of the parameters that any config gives, collision by collision.
std::vector<std::string> given_paths(const std::vector<ComparedRun>& runs) {
  std::vector<std::string> collisions;
  for (const ComparedRun& run : runs) {
    for (const std::string& collision : in_config_order(run.results, "/collisions")) {
      if (std::ranges::count(collisions, collision) == 0) collisions.push_back(collision);
    }
  }
  std::vector<std::string> paths;
  for (const std::string& collision : collisions) {
    for (const ComparedRun& run : runs) {
      for (const std::string& name : optional_names(run.results, collision + "/parameters", "names"))
        paths.push_back(fmt::format("{}/parameters/{}", collision, name));
    }
  }
  return paths;
}

/// The most specific of its names: that with a collision, else that with a system, else the bare one.
std::string row_name(const ParameterRow& row) {
  std::string name;
  for (const RunParameter* each : row) {
    if (each != nullptr && each->name.size() > name.size()) name = each->name;
  }
  return name;
}

ParameterRow row_at(const std::string& path, const std::vector<ParametersByPath>& runs) {
  ParameterRow row;
  for (const ParametersByPath& run : runs) row.push_back(run.contains(path) ? &run.at(path) : nullptr);
  // A run without this collision may still have the shared parameter.
  const std::string name = row_name(row);
  for (std::size_t k = 0; k < runs.size(); ++k) {
    if (row[k] != nullptr) continue;
    const auto same =
        std::ranges::find_if(runs[k], [&](const auto& each) { return each.second.name == name; });
    if (same != runs[k].end()) row[k] = &same->second;
  }
  return row;
}

bool is_common_to_collisions(const ParameterRow& row) {
  return std::ranges::all_of(
      row, [](const RunParameter* each) { return each == nullptr || each->shared || each->uniform; });
}

bool is_fixed_alike(const ParameterRow& row) {
  return std::ranges::all_of(row, [&](const RunParameter* each) {
    return each != nullptr && each->state == "fixed" && each->value == row.front()->value;
  });
}

/// In the first run's error, or where that has none, in the other's.
std::optional<double> shift_in_errors(const RunParameter* first, const RunParameter* other) {
  if (first == nullptr || other == nullptr || first->is_arbitrary() || other->is_arbitrary()) return {};
  if (other->value == first->value) return 0;
  const RunParameter& measure = first->has_error() ? *first : *other;
  const double shift = (other->value - first->value) / measure.error;
  return measure.has_error() && std::isfinite(shift) ? std::optional(shift) : std::nullopt;
}

/// Orders the rows of a long table: the free parameters before all that follow from them, and then by their
/// largest shift. A change that has no size in errors ranks with a shift of one.
double importance(const ParameterRow& row) {
  double largest = 0;
  for (const RunParameter* each : row)
    largest = std::max(largest, std::abs(shift_in_errors(row.front(), each).value_or(1)));
  const bool is_free =
      std::ranges::any_of(row, [](const RunParameter* each) { return each != nullptr && each->is_free(); });
  return (is_free ? 1 : 0) + largest / (1 + largest);
}

/// Its value, and its error with any notes.
TextRow value_cells(const RunParameter* parameter) {
  if (parameter == nullptr) return {"-", ""};
  TextRow notes;
  if (parameter->has_error()) notes.push_back("+- " + significant(parameter->error, 3));
  if (parameter->state != "free")
    notes.push_back(parameter->state == "at_bound" ? "at bound" : parameter->state);
  if (parameter->shared) notes.emplace_back("shared");
  if (parameter->caveat != Caveat::none) notes.emplace_back(caveat_text(parameter->caveat));
  return {parameter->has_error() ? significant(parameter->value, 5) : fmt::format("{:.6g}", parameter->value),
          fmt::format("{}", fmt::join(notes, ", "))};
}

TextRow row_cells(const ParameterRow& row) {
  TextRow cells = {single_line(row_name(row))};
  for (std::size_t k = 0; k < row.size(); ++k) {
    std::ranges::copy(value_cells(row[k]), std::back_inserter(cells));
    const std::optional<double> shift = shift_in_errors(row.front(), row[k]);
    cells.push_back(shift ? fmt::format("{:+.2f}", *shift) : "-");
    if (k == 0) cells.back().clear();
  }
  return cells;
}

}  // namespace

std::string compared_parameters(const std::vector<ComparedRun>& runs) {
  std::vector<ParametersByPath> parameters(runs.size());
  std::ranges::transform(runs, parameters.begin(), parameters_by_path);
  std::vector<ParameterRow> found;
  std::set<std::string> seen;
  for (const std::string& path : given_paths(runs)) {
    const ParameterRow row = row_at(path, parameters);
    if (!is_fixed_alike(row) && seen.insert(row_name(row)).second) found.push_back(row);
  }
  std::stable_partition(found.begin(), found.end(), is_common_to_collisions);
  std::vector<double> weights(found.size());
  std::ranges::transform(found, weights.begin(), importance);
  if (found.empty()) return "All parameters are fixed, at the same values.\n";
  std::vector<TextRow> rows = {{"parameter"}};
  for (const ComparedRun& run : runs)
    rows[0].insert(rows[0].end(), {run.letter, "", &run == runs.data() ? "" : "shift"});
  for (const std::size_t k : heaviest(weights, most_compared_rows)) rows.push_back(row_cells(found[k]));
  std::string text = "Parameters, except those fixed at one value in all\n" + text_blocks(rows, "<><>", 1, 3);
  if (found.size() > most_compared_rows)
    text += fmt::format("  {} more are not free, or have smaller shifts; 'rapidiff show' has them all.\n",
                        found.size() - most_compared_rows);
  return text +
         "\n  shift = (value - A's value) / A's error. Where A has no error, the other archive's is used.\n";
}

}  // namespace rapidiff::cli
