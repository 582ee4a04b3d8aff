#include "cli/results_view.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "cli/text_table.hpp"
#include "rapidiff/inference/multistart.hpp"

namespace rapidiff::cli {

std::string formula_of(const job::Results& results, const std::string& path) {
  return single_line(optional_text(results, path, "formula").value_or(""));
}

bool found_lower_chi2(const job::Results& results, const std::string& group) {
  return optional_number(results, group + "/profiles", "found_lower") == 1;
}

std::optional<double> rival_distance(const job::Results& results, const std::string& group) {
  if (!job::has(results, group + "/minima/chi2")) return {};
  const std::vector<double>& chi2 = job::numbers(results, group + "/minima/chi2");
  if (chi2.size() < 2 || chi2[1] >= chi2[0] + inference::rival_delta_chi2) return {};
  return chi2[1] - chi2[0];
}

std::string fit_of(const job::Results& results, const std::string& collision) {
  return job::has(results, "/joint") ? "/joint" : collision;
}

std::vector<std::vector<std::string>> entries_of(const job::Results& results) {
  std::vector<std::vector<std::string>> entries;
  for (const std::string& path : in_config_order(results, "/collisions")) {
    const std::optional<std::string> system = optional_text(results, path, "system");
    if (!system || entries.empty() || system != optional_text(results, entries.back().front(), "system"))
      entries.emplace_back();
    entries.back().push_back(path);
  }
  return entries;
}

bool is_uniform(const job::Results& results, const std::vector<std::string>& collisions,
                const std::string& parameter) {
  const std::string first = collisions.front() + "/parameters/" + parameter;
  return std::ranges::all_of(collisions, [&](const std::string& collision) {
    const std::string path = collision + "/parameters/" + parameter;
    return job::has(results, path) && job::scalar(results, path) == job::scalar(results, first) &&
           optional_number(results, path, "shared") != 0 &&
           formula_of(results, path) == formula_of(results, first);
  });
}

Caveat caveat_of(const job::Results& results, const std::string& path) {
  const job::Attribute* state = job::find_attribute(results, path, "state");
  const bool at_bound = state != nullptr && *state == job::Attribute(std::string("at_bound"));
  const bool lacks_error = !at_bound && std::isnan(job::number_attribute(results, path, "error"));
  if (lacks_error && job::has(results, "/covariance")) return Caveat::not_determined;
  if (optional_number(results, path, "unused") == 1) return Caveat::unused;
  return lacks_error ? Caveat::not_fitted : Caveat::none;
}

const char* caveat_text(Caveat caveat) {
  return std::array{"", "not used", "not fitted", "not determined"}[static_cast<std::size_t>(caveat)];
}

std::vector<std::string> particle_paths(const job::Results& results, const std::string& collision) {
  if (!job::has(results, collision + "/particles")) return {};
  std::vector<std::string> paths = job::names_attribute(results, collision, "species");
  for (std::string& path : paths) path.insert(0, collision + "/particles/");
  return paths;
}

}  // namespace rapidiff::cli
