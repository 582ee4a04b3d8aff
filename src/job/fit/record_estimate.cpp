#include "job/fit/record_estimate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "job/fit/goodness.hpp"
#include "job/fit/particles.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

using inference::Determination;

std::string state_of(const Slot& slot, const Estimate& estimate) {
  if (slot.unknown) return estimate.state[*slot.unknown] == Determination::at_bound ? "at_bound" : "free";
  const bool follows = slot.role == Slot::Role::given ? !slot.terms.empty() : !slot.depends.empty();
  return follows ? "tied" : "fixed";
}

void record_parameter(const ParameterMap& map, std::size_t index, const Estimate& estimate,
                      const SlotValues& values, Results& results, const Warn& warn) {
  const Slot& slot = map.slots()[index];
  const physics::ParameterInfo& info = physics::info(slot.parameter);
  Meaning meaning{std::string(info.unit), std::string(info.description)};
  if (slot.role == Slot::Role::coefficient)
    meaning.description = "in the scaling law of: " + meaning.description;
  Attributes& attributes = put_scalar(results, map.path(slot), values.value[index], meaning).attributes;

  const double total = estimate.lacks_error(slot)
                           ? std::numeric_limits<double>::quiet_NaN()
                           : std::sqrt(std::max(estimate.between(slot, slot, values), 0.0));
  attributes["state"] = state_of(slot, estimate);
  attributes["error"] = slot.unknown ? estimate.error[*slot.unknown] : total;
  if (slot.role != Slot::Role::fallback && (slot.unknown ? map.is_unused(*slot.unknown) : slot.unused))
    attributes["unused"] = std::int64_t{1};
  if (slot.unknown) {
    const Unknown& unknown = map.unknowns()[*slot.unknown];
    attributes["min"] = unknown.free.min;
    attributes["max"] = unknown.free.max;
    attributes["shared"] = std::int64_t{unknown.shared};
    if (total > estimate.error[*slot.unknown]) attributes["total_error"] = total;
    if (unknown.free.prior) {
      attributes["prior_mean"] = unknown.free.prior->mean;
      attributes["prior_sigma"] = unknown.free.prior->sigma;
    }
  }
  if (values.value[index] != values.unheld[index]) {
    attributes["unheld"] = values.unheld[index];
    warn(fmt::format("{}: the tie gives {} = {:g}, outside its physical range; it is held at the edge, {:g}",
                     slot.where, map.label(slot), values.unheld[index], values.value[index]));
  }
}

void put_covariance(Results& results, const std::string& path, std::vector<double> matrix,
                    const std::vector<std::string>& names, const std::string& description) {
  put_array(results, path, std::move(matrix), {names.size(), names.size()},
            {"products of the parameters' units", description + "; zero for a parameter without an error"})
      .attributes["names"] = names;
}

}  // namespace

std::vector<SpeciesValues> record_parameters(const Job& job, const ParameterMap& map,
                                             const Estimate& estimate, Results& results, const Warn& warn) {
  const SlotValues values = map.resolve(estimate.values);
  std::vector<SpeciesValues> parameters;
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    std::vector<std::string> given;
    for (const std::size_t index : map.slots_of(c)) {
      record_parameter(map, index, estimate, values, results, warn);
      if (map.slots()[index].role != Slot::Role::fallback) given.push_back(map.slots()[index].name);
    }
    const std::string path = collision_path(job.config.collisions[c]);
    results.groups[path + "/parameters"]["names"] = std::move(given);
    record_particles(job.config.collisions[c], map, c, estimate, values, results);
    parameters.push_back(map.parameters(c, values));
  }
  return parameters;
}

void record_estimate(const Job& job, const ParameterMap& map, const Estimate& estimate, Executor& executor,
                     Results& results, const Warn& warn) {
  record_inputs(job, results);
  record_collisions(job, record_parameters(job, map, estimate, results, warn), executor, results, warn);
  for (std::size_t c = 0; c < job.data.size(); ++c)
    record_goodness(job, map, c, estimate.values, results, warn);
}

void record_total_covariance(const ParameterMap& map, const Estimate& estimate, Results& results) {
  std::vector<std::size_t> slots;
  std::vector<std::string> names;
  for (std::size_t index = 0; index < map.slots().size(); ++index) {
    const Slot& slot = map.slots()[index];
    if (slot.depends.empty() || slot.role == Slot::Role::fallback) continue;
    slots.push_back(index);
    names.push_back(map.label(slot));
  }
  if (slots.empty()) return;
  put_covariance(results, "/covariance", estimate.among(map, slots, map.resolve(estimate.values)), names,
                 "covariance of the free and tied parameters of all collisions, carried through the ties");
}

void record_covariance(const Job& job, const ParameterMap& map, const FittedGroup& fit, Results& results) {
  const std::string description = "covariance of the free parameters, 2 H^-1";
  put_covariance(results, fit.group.path + "/covariance", fit.covariance.matrix, fit.group.names,
                 description);
  if (!job.config.fit.joint) return;

  const std::vector<std::size_t>& unknowns = fit.group.unknowns;
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    std::vector<std::size_t> columns;
    std::vector<std::string> names;
    for (const std::size_t index : map.slots_of(c)) {
      const auto found = std::find(unknowns.begin(), unknowns.end(), map.slots()[index].unknown);
      if (found == unknowns.end()) continue;
      columns.push_back(found - unknowns.begin());
      names.push_back(map.slots()[index].name);
    }
    std::vector<double> matrix;
    for (const std::size_t j : columns) {
      for (const std::size_t k : columns) matrix.push_back(fit.covariance(j, k));
    }
    if (columns.empty()) continue;
    put_covariance(results, collision_path(job.config.collisions[c]) + "/covariance", std::move(matrix),
                   names, description);
  }
}

}  // namespace rapidiff::job
