#include "job/commands/earlier_fit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "job/measurements/differences.hpp"
#include "job/parameters/rule_warnings.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

using inference::Determination;

/// Where an archive has an unknown.
struct Place {
  std::string path;
  std::string label;  ///< in /covariance
};

/// The fit's shared parameters of one name, by their system; that of the top level is empty.
std::map<std::string, Place> shared_places(const Results& fit, const std::string& name) {
  std::map<std::string, Place> places;
  for (const std::string& collision : children(fit, "/collisions")) {
    const std::string path = fmt::format("/collisions/{}/parameters/{}", collision, name);
    if (find_attribute(fit, path, "shared") == nullptr || number_attribute(fit, path, "shared") != 1)
      continue;
    const bool has_system = find_attribute(fit, path, "system") != nullptr;
    places.try_emplace(has_system ? text_attribute(fit, path, "system") : "",
                       Place{path, fmt::format("{}.{}", collision, name)});
  }
  return places;
}

/// A shared unknown is the same in each collision that takes it, so the config need name none of the fit's.
std::optional<Place> find_archived(const Job& job, const ParameterMap& map, const Unknown& unknown,
                                   const Results& fit, std::set<std::string>& notices) {
  std::optional<Place> own;
  for (const std::size_t index : unknown.slots) {
    const Slot& slot = map.slots()[index];
    if (!has(fit, map.path(slot))) continue;
    if (!own) own = Place{map.path(slot), map.label(slot)};
    if (scalar(fit, own->path) == scalar(fit, map.path(slot))) continue;
    if (unknown.system.empty()) {
      notices.insert(
          fmt::format("{} is shared, but the fit has a value for each collision; all take that of {}",
                      unknown.name, own->label));
      continue;
    }
    throw data::InputError(
        fmt::format("{}: the classes share {}, but the fit has a value for each; add 'each: true', or fix it",
                    slot.where, unknown.name));
  }
  if (own) return own;
  const std::map<std::string, Place> shared = shared_places(fit, unknown.name);
  const std::string& entry = job.config.collisions[map.slots()[unknown.slots.front()].collision].entry_name();
  if (unknown.label == unknown.name && shared.contains("")) return shared.at("");
  if (shared.contains(entry)) return shared.at(entry);
  // The law of the only system that has this coefficient goes over to a system of another name.
  if (shared.size() != 1 || shared.contains("")) return {};
  notices.insert(fmt::format("{} takes the values that the fit found for the classes of {}", entry,
                             shared.begin()->first));
  return shared.begin()->second;
}

std::vector<Place> archived_places(const Job& job, const ParameterMap& map, const Results& fit,
                                   const std::string& fit_path, const Warn& warn) {
  std::vector<Place> places;
  std::vector<std::string> faults;
  std::set<std::string> notices;
  for (const Unknown& unknown : map.unknowns()) {
    if (std::optional<Place> place = find_archived(job, map, unknown, fit, notices)) {
      places.push_back(std::move(*place));
      continue;
    }
    faults.push_back(
        fmt::format("{}: {} is free, but {} has no value for it; fix it, tie it, or name its "
                    "collision as in that fit ({})",
                    map.slots()[unknown.slots.front()].where, unknown.label, fit_path,
                    fmt::join(children(fit, "/collisions"), ", ")));
  }
  if (!faults.empty()) throw data::InputError(fmt::format("{}", fmt::join(faults, "\n")));
  std::ranges::for_each(notices, warn);
  return places;
}

/// A parameter that the fit held fixed is not in the archive's covariance.
std::vector<double> archived_covariance(std::span<const Place> places, const Results& fit,
                                        const std::string& fit_path) {
  const std::vector<std::string>& names = names_attribute(fit, "/covariance", "names");
  const std::vector<double>& matrix = numbers(fit, "/covariance");
  if (matrix.size() != names.size() * names.size()) {
    throw data::InputError(fit_path + ": /covariance does not match its names; the archive is damaged");
  }
  std::vector<std::size_t> rows;
  for (const Place& place : places)
    rows.push_back(std::find(names.begin(), names.end(), place.label) - names.begin());
  std::vector<double> covariance;
  for (const std::size_t j : rows) {
    for (const std::size_t k : rows) {
      covariance.push_back(std::max(j, k) < names.size() ? matrix[j * names.size() + k] : 0);
    }
  }
  return covariance;
}

/// The config's fixed values win, so that --set can ask "what if"; but never silently.
void warn_about_replaced_values(const ParameterMap& map, const SlotValues& values, const Results& fit,
                                const std::string& fit_path, const Warn& warn) {
  for (std::size_t index = 0; index < map.slots().size(); ++index) {
    const Slot& slot = map.slots()[index];
    const std::string path = map.path(slot);
    if (slot.unknown || !has(fit, path)) continue;
    const std::vector<std::string>& given = names_attribute(fit, path.substr(0, path.rfind('/')), "names");
    const bool was_given = std::find(given.begin(), given.end(), slot.name) != given.end();
    const bool still_tied = !slot.depends.empty() && text_attribute(fit, path, "state") == "tied";
    const double before = scalar(fit, path);
    if (values.value[index] == before || still_tied || (slot.role == Slot::Role::fallback && !was_given))
      continue;
    warn(fmt::format(
        "{} is {:g} as the config has it, not {:g} as in {}; make it free to take the fit's value",
        map.label(slot), values.value[index], before, fit_path));
  }
}

}  // namespace

Estimate estimate_from(const Job& job, const ParameterMap& map, const Results& fit,
                       const std::string& fit_path, const Warn& warn) {
  if (!has(fit, "/covariance")) {
    throw data::InputError(fit_path +
                           ": the archive holds no fitted parameters; --from needs one of 'rapidiff fit'");
  }
  const std::vector<Place> places = archived_places(job, map, fit, fit_path, warn);
  Estimate estimate(map);
  estimate.covariance = archived_covariance(places, fit, fit_path);
  for (std::size_t u = 0; u < places.size(); ++u) {
    const std::string& path = places[u].path;
    estimate.values[u] = scalar(fit, path);
    estimate.error[u] = number_attribute(fit, path, "error");
    if (text_attribute(fit, path, "state") == "at_bound") {
      estimate.state[u] = Determination::at_bound;
    } else if (std::isfinite(estimate.error[u])) {
      estimate.state[u] = Determination::determined;
    } else if (!map.is_unused(u)) {
      warn(fmt::format("{} has no error in {}, so no error or band includes it", places[u].label, fit_path));
    }
  }
  warn_about_rules(job.config, &fit, warn);
  warn_about_replaced_values(map, map.resolve(estimate.values), fit, fit_path, warn);
  for (const std::string& key : model_changes(stored_inputs(fit, fit_path), job)) {
    warn(fmt::format("{} is not that of {}, so the fitted values and errors are another model's", key,
                     fit_path));
  }
  return estimate;
}

}  // namespace rapidiff::job
