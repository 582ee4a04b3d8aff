#include "job/parameters/rule_warnings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "job/parameters/slots.hpp"
#include "job/tasks/components.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

/// Yields grow about as A. Gold, lead and uranium lie within this ratio; xenon does not.
constexpr double similar_nuclei = 1.25;

/// A top-level parameter is ignored only if every collision ignores it, and likewise one of several classes.
void warn_about_ignored_parameters(const Config& config, const Warn& warn) {
  const SlotTable& table = *config.slots;
  std::map<std::pair<std::string, std::string>, bool> is_used;
  const auto owner_of = [](const CollisionConfig& collision, const ParameterSpec& spec) {
    return spec.shared ? "the top-level parameters" : collision.entry_name();
  };
  for (std::size_t c = 0; c < config.collisions.size(); ++c) {
    for (const ParameterSpec& spec : config.collisions[c].parameters) {
      is_used[{owner_of(config.collisions[c], spec), spec.name}] |= std::ranges::any_of(
          table.slots_of[c],
          [&](std::size_t s) { return table.slots[s].name == spec.name && !table.slots[s].unused; });
    }
  }
  std::map<std::string, std::vector<std::string>> ignored;
  for (const CollisionConfig& collision : config.collisions) {
    for (const ParameterSpec& spec : collision.parameters) {
      const std::string owner = owner_of(collision, spec);
      if (!std::exchange(is_used[{owner, spec.name}], true)) ignored[owner].push_back(spec.name);
    }
  }
  for (const auto& [owner, names] : ignored) {
    warn(
        fmt::format("{}: {} {} no effect on chi2 or any yield, with the state '{}' and the other parameters "
                    "as given; remove {}",
                    owner, fmt::join(names, ", "), names.size() == 1 ? "has" : "have",
                    state_name(config.collisions.front().setup), names.size() == 1 ? "it" : "them"));
  }
}

/// A collision's name in the config, and the mass numbers of its projectile and target.
using Origin = std::pair<std::string, std::pair<double, double>>;

Origin origin_of(const CollisionConfig& collision) {
  return {collision.entry_name(), {collision.setup.nuclei().projectile, collision.setup.nuclei().target}};
}

/// Format 1 has equal nuclei, and no classes.
Origin archived_origin(const Results& fit, const std::string& name) {
  const std::string path = "/collisions/" + name;
  const auto mass_number = [&](const char* nucleus) {
    return number_attribute(fit, path, find_attribute(fit, path, nucleus) != nullptr ? nucleus : "A");
  };
  return {find_attribute(fit, path, "system") != nullptr ? text_attribute(fit, path, "system") : name,
          {mass_number("A_projectile"), mass_number("A_target")}};
}

bool are_unlike(const Origin& one, const Origin& other) {
  const auto differ = [](double a, double b) { return std::max(a / b, b / a) > similar_nuclei; };
  const auto [light, heavy] = std::minmax(one.second.first, one.second.second);
  const auto [other_light, other_heavy] = std::minmax(other.second.first, other.second.second);
  return differ(light, other_light) || differ(heavy, other_heavy);
}

std::string mass_numbers_of(const Origin& origin) {
  const auto [projectile, target] = origin.second;
  return projectile == target ? fmt::format("{:g}", target) : fmt::format("[{:g}, {:g}]", projectile, target);
}

bool scales_with_a_nucleus(const Scale& scale) {
  using enum Scale::Variable;
  return scale.variable == A || scale.variable == A_projectile || scale.variable == A_target;
}

/// Whether a spec's value goes from nucleus to nucleus unchanged, though it is not meant to be universal.
/// A shared plain value is meant so, unless it counts particles, and so is `y_b` where that is the default.
bool ignores_the_nucleus(const ParameterSpec& spec, const physics::Setup& setup) {
  if (std::holds_alternative<Derived>(spec.rule)) return false;  // what it reads is judged itself
  // A coefficient of the user's own is taken to be that of a law in the collision's properties.
  if (physics::info(setup, spec.id).latex.empty() && !setup.properties.empty()) return false;
  if (const auto* tie = std::get_if<Tie>(&spec.rule)) return !scales_with_a_nucleus(tie->scale);
  if (const auto* law = std::get_if<Law>(&spec.rule)) {
    const bool is_default = physics::info(setup, spec.id).fallback.beam_rapidity && free_names(spec).empty();
    return !scales_with_a_nucleus(law->scale) && !is_default;
  }
  if (!spec.shared) return true;
  const auto* fixed = std::get_if<Fixed>(&spec.rule);
  const bool counts = physics::base_parameter(setup, spec.id) == physics::Parameter::N;
  return counts && (fixed == nullptr || fixed->value > 0);
}

/// The collisions of an earlier fit whose data a spec's values were found or chosen for.
std::vector<Origin> archived_origins(const CollisionConfig& collision, const ParameterSpec& spec,
                                     const Results& fit) {
  const std::vector<std::string> free = free_names(spec);
  std::vector<Origin> fitted, predicted;
  for (const std::string& name : children(fit, "/collisions")) {
    const std::string path = "/collisions/" + name;
    const auto is_positive = [&](const std::string& item, const char* attribute) {
      return find_attribute(fit, item, attribute) != nullptr && number_attribute(fit, item, attribute) > 0;
    };
    const bool takes_it = free.empty() || is_positive(path + "/parameters/" + free.front(), "shared");
    const Origin origin = archived_origin(fit, name);
    if (spec.shared ? takes_it : name == collision.name || origin.first == collision.entry_name())
      (is_positive(path, "bins") ? fitted : predicted).push_back(origin);
  }
  return fitted.empty() ? predicted : fitted;
}

/// The collisions that a spec's value was found for. For a shared rule, the first that takes it stands for
/// all, and one with fitted data goes before one without.
std::vector<Origin> origins_of(const Config& config, const CollisionConfig& collision,
                               const ParameterSpec& spec, const Results* fit) {
  std::vector<Origin> origins;
  if (const auto* tie = std::get_if<Tie>(&spec.rule)) {
    for (const std::size_t c : tie->from) origins.push_back(origin_of(config.collisions[c]));
  } else if (fit != nullptr && (spec.archived || !free_names(spec).empty())) {
    origins = archived_origins(collision, spec, *fit);
  } else if (spec.shared) {
    const auto takes_it = [&](const ParameterSpec& other) { return other.shared && other.name == spec.name; };
    for (const CollisionConfig& other : config.collisions) {
      if (std::none_of(other.parameters.begin(), other.parameters.end(), takes_it)) continue;
      if (std::any_of(other.data.begin(), other.data.end(), [](const DataConfig& set) { return set.fit; }))
        return {origin_of(other)};
      if (origins.empty()) origins.push_back(origin_of(other));
    }
  }
  return origins;
}

void warn_about_other_nuclei(const Config& config, const CollisionConfig& collision, const Results* fit,
                             const Warn& warn) {
  const Origin own = origin_of(collision);
  std::map<Origin, std::vector<std::string>> carried;
  for (const ParameterSpec& spec : collision.parameters) {
    if (!ignores_the_nucleus(spec, collision.setup)) continue;
    const std::vector<Origin> origins = origins_of(config, collision, spec, fit);
    const auto other = std::find_if(origins.begin(), origins.end(),
                                    [&](const Origin& origin) { return are_unlike(origin, own); });
    if (other != origins.end()) carried[*other].push_back(spec.name);
  }
  for (const auto& [origin, names] : carried) {
    warn(fmt::format(
        "{}: a rule that ignores the nucleus carries {} from A = {} ({}) to A = {}; what depends on the "
        "size of the system, as the number of particles does, needs 'scale: A', a formula or a value of its "
        "own",
        own.first, fmt::join(names, ", "), mass_numbers_of(origin), origin.first, mass_numbers_of(own)));
  }
}

}  // namespace

void warn_about_rules(const Config& config, const Results* fit, const Warn& warn) {
  warn_about_ignored_parameters(config, warn);
  std::set<std::string> entries;
  for (const CollisionConfig& collision : config.collisions) {
    if (entries.insert(collision.entry_name()).second) warn_about_other_nuclei(config, collision, fit, warn);
  }
}

}  // namespace rapidiff::job
