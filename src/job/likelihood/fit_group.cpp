#include "job/likelihood/fit_group.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "job/tasks/components.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::job {
namespace {

/// The fit of one collision, or of all in a joint fit. It has no unknowns where there is nothing to fit.
FitGroup group_around(const Job& job, const ParameterMap& map, std::size_t collision) {
  const bool joint = job.config.fit.joint;
  const std::vector<std::size_t> collisions = joint ? indices(job.data.size()) : std::vector{collision};
  FitGroup group;
  group.label = joint ? "joint" : job.config.collisions[collision].name;
  group.path = joint ? "/joint" : collision_path(job.config.collisions[collision]);
  std::set<std::size_t> own;
  std::set<std::size_t> constrained;
  for (const std::size_t c : collisions) {
    const bool has_data = !fitted_sets(job, c).empty();
    if (has_data) group.collisions.push_back(c);
    for (const std::size_t index : map.slots_of(c)) {
      const Slot& slot = map.slots()[index];
      if (slot.unknown) own.insert(*slot.unknown);
      if (has_data || (slot.unknown && map.unknowns()[*slot.unknown].free.prior)) {
        constrained.insert(slot.depends.begin(), slot.depends.end());
      }
    }
  }
  for (const std::size_t u : constrained) (own.contains(u) ? group.unknowns : group.inputs).push_back(u);
  for (const std::size_t u : group.unknowns) {
    group.names.push_back(joint ? map.unknowns()[u].label : map.unknowns()[u].name);
  }
  return group;
}

/// Sets each group's round, and returns the labels of those that can never start.
std::vector<std::string> assign_rounds(std::vector<FitGroup>& groups, std::size_t unknown_count) {
  std::vector<bool> pending(unknown_count, false);
  std::vector<FitGroup*> waiting;
  for (FitGroup& group : groups) {
    waiting.push_back(&group);
    for (const std::size_t u : group.unknowns) pending[u] = true;
  }
  for (std::size_t round = 0;; ++round) {
    const auto ready = std::stable_partition(waiting.begin(), waiting.end(), [&](const FitGroup* group) {
      return std::any_of(group->inputs.begin(), group->inputs.end(),
                         [&](std::size_t u) { return pending[u]; });
    });
    if (ready == waiting.end()) break;
    for (FitGroup* group : std::span(ready, waiting.end())) {
      group->round = round;
      for (const std::size_t u : group->unknowns) pending[u] = false;
    }
    waiting.erase(ready, waiting.end());
  }
  std::vector<std::string> stuck;
  stuck.reserve(waiting.size());
  for (const FitGroup* group : waiting) stuck.push_back(group->label);
  return stuck;
}

}  // namespace

std::vector<const DataSet*> fitted_sets(const Job& job, std::size_t collision) {
  std::vector<const DataSet*> sets;
  for (const DataSet& set : job.data[collision]) {
    if (set.config.fit) sets.push_back(&set);
  }
  return sets;
}

std::vector<std::vector<const DataSet*>> fitted_sets(const Job& job,
                                                     std::span<const std::size_t> collisions) {
  std::vector<std::vector<const DataSet*>> sets;
  sets.reserve(collisions.size());
  for (const std::size_t c : collisions) sets.push_back(fitted_sets(job, c));
  return sets;
}

std::vector<physics::Bin> fitted_bins(const Job& job, std::size_t collision) {
  std::vector<physics::Bin> bins;
  for (const DataSet* set : fitted_sets(job, collision))
    bins.insert(bins.end(), set->bins.begin(), set->bins.end());
  return bins;
}

FitGroup group_of(const Job& job, const ParameterMap& map, const Stage& stage) {
  return group_around(job, map, job.config.fit.joint ? 0 : collision_of(job.config, stage));
}

std::vector<FitGroup> fit_groups(const Job& job, const ParameterMap& map) {
  const std::vector<CollisionConfig>& collisions = job.config.collisions;
  std::vector<FitGroup> groups;
  for (std::size_t c = 0; c < (job.config.fit.joint ? 1 : collisions.size()); ++c) {
    FitGroup group = group_around(job, map, c);
    if (!group.unknowns.empty()) groups.push_back(std::move(group));
  }

  if (const auto stuck = assign_rounds(groups, map.unknowns().size()); !stuck.empty()) {
    const auto first = std::find_if(collisions.begin(), collisions.end(),
                                    [&](const CollisionConfig& c) { return c.name == stuck.front(); });
    throw data::InputError(fmt::format(
        "{}: the ties between {} form a cycle, so none of them can be fitted first; set fit.joint "
        "to true to fit them together",
        first->where, fmt::join(stuck, ", ")));
  }
  std::stable_sort(groups.begin(), groups.end(),
                   [](const FitGroup& a, const FitGroup& b) { return a.round < b.round; });
  return groups;
}

}  // namespace rapidiff::job
