#include "job/parameters/model_faults.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "job/config/faults.hpp"
#include "job/config/schema.hpp"
#include "job/tasks/components.hpp"

namespace rapidiff::job {
namespace {

/// " with a = 1, b = 2", for the slots that are not constant.
std::string point_text(const ParameterMap& map, const std::vector<std::size_t>& slots,
                       const SlotValues& values) {
  std::vector<std::string> parts;
  for (const std::size_t s : slots) {
    if (!map.slots()[s].depends.empty())
      parts.push_back(fmt::format("{} = {:.4g}", map.slots()[s].name, values.value[s]));
  }
  return parts.empty() ? "" : fmt::format(" with {}", fmt::join(parts, ", "));
}

std::optional<physics::Fault> formula_fault(const Config& config, std::size_t collision,
                                            const SlotValues& values, bool only_certain) {
  const ParameterMap map(config);
  // In the order of evaluation, so that the first fault is the cause of the others.
  for (const std::size_t s : std::set(map.slots_of(collision).begin(), map.slots_of(collision).end())) {
    const Slot& slot = map.slots()[s];
    const double value = values.value[s];
    if (!slot.formula || slot.range.contains(value)) continue;
    if (only_certain && !slot.depends.empty()) continue;
    std::vector<std::size_t> arguments;
    for (const Slot::Term& term : slot.terms) arguments.push_back(term.slot);
    const std::string outcome =
        std::isfinite(value) ? fmt::format("gives {:g}, but it must be {}", value, range_text(slot.range))
                             : "is not finite";
    return physics::Fault{slot.where,
                          fmt::format("in collision '{}'{}, the formula of {} {}; change it or what it reads",
                                      config.collisions[collision].name, point_text(map, arguments, values),
                                      slot.name, outcome)};
  }
  return {};
}

/// With `only_certain`, the ingredients that depend on a free parameter are passed over.
std::optional<physics::Fault> first_fault(const Config& config, std::size_t index, const SlotValues& values,
                                          bool only_certain) {
  if (std::optional<physics::Fault> fault = formula_fault(config, index, values, only_certain)) return fault;
  const ParameterMap map(config);
  const CollisionConfig& collision = config.collisions[index];
  const SpeciesValues given = map.parameters(index, values);
  const std::vector<std::size_t> moved = map.moved_by(index, indices(map.unknowns().size()));
  for (const Component& component : components_of(collision)) {
    std::vector<physics::Parameter> varied;
    for (const std::size_t s : moved) {
      if (only_certain && (map.slots()[s].species >> component.species & 1) != 0)
        varied.push_back(map.slots()[s].parameter);
    }
    const std::optional<physics::Fault> fault =
        physics::find_fault(collision.setup, collision.setup.species[component.species], component.source,
                            given[component.species], varied);
    if (!fault) continue;
    std::vector<std::size_t> blamed;
    std::copy_if(moved.begin(), moved.end(), std::back_inserter(blamed), [&](std::size_t s) {
      return !only_certain &&
             std::count(fault->parameters.begin(), fault->parameters.end(), map.slots()[s].parameter) > 0;
    });
    return physics::Fault{fault->where.empty() ? collision.where : fault->where,
                          fmt::format("for {} in collision '{}'{}, {}", component.path(collision.setup),
                                      collision.name, point_text(map, blamed, values), fault->cause)};
  }
  return {};
}

void refuse_first_faults(const Config& config, const SlotValues& values, bool only_certain) {
  Faults faults;
  std::set<std::string> places;
  for (std::size_t c = 0; c < config.collisions.size(); ++c) {
    const std::optional<physics::Fault> fault = first_fault(config, c, values, only_certain);
    if (fault && places.insert(fault->where).second) faults.add(fault->where, fault->cause);
  }
  faults.raise();
}

}  // namespace

std::optional<physics::Fault> model_fault(const Config& config, std::size_t collision,
                                          const SlotValues& values) {
  return first_fault(config, collision, values, false);
}

void refuse_faults(const Config& config, const SlotValues& values) {
  refuse_first_faults(config, values, false);
}

void refuse_certain_faults(const Config& config) {
  const ParameterMap map(config);
  refuse_first_faults(config, map.resolve(map.initial()), true);
}

}  // namespace rapidiff::job
