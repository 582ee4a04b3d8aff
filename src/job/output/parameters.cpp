#include "job/output/parameters.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "job/output/goodness.hpp"
#include "job/output/particles.hpp"
#include "job/output/systems.hpp"
#include "job/parameters/model_faults.hpp"
#include "job/tasks/rapidity_loss.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

using inference::Determination;

std::string state_of(const Slot& slot, const Estimate& estimate) {
  if (slot.unknown) return estimate.state[*slot.unknown] == Determination::at_bound ? "at_bound" : "free";
  const bool follows =
      slot.role == Slot::Role::given ? !slot.terms.empty() || slot.formula : !slot.depends.empty();
  return follows ? "tied" : "fixed";
}

const Derived* formula_of(const Job& job, const Slot& slot) {
  for (const ParameterSpec& spec : job.config.collisions[slot.collision].parameters) {
    if (spec.name == slot.name) return std::get_if<Derived>(&spec.rule);
  }
  return nullptr;
}

/// The further source whose own value a slot holds, or null.
const physics::FurtherSource* source_of(const physics::Setup& setup, const Slot& slot) {
  const std::string_view name = physics::info(setup, slot.parameter).name;
  const std::string_view base = physics::info(setup, physics::base_parameter(setup, slot.parameter)).name;
  for (const physics::FurtherSource& source : setup.sources) {
    if (name == fmt::format("{}_{}", source.name, base)) return &source;
  }
  return nullptr;
}

/// A few words for each ingredient that is chosen, and is not as in `usual`.
std::vector<std::string> departures(const physics::Ingredients& chosen, const physics::Ingredients& usual) {
  std::vector<std::string> words;
  const auto add = [&](const char* role, const physics::Choice& choice, const physics::Choice& other) {
    if (choice.name.empty() || choice.name == other.name) return;
    const bool is_constant = choice.name == "formula" && choice.formula.constant();
    words.push_back(fmt::format("{} {}", role, is_constant ? "constant" : choice.name));
  };
  add("initial state", chosen.initial, usual.initial);
  if (chosen.asymptotic != usual.asymptotic && !chosen.asymptotic.empty()) {
    words.push_back("asymptotic state " + (chosen.asymptotic == "product"
                                               ? chosen.rapidity.name + " * " + chosen.transverse.name
                                               : chosen.asymptotic));
  }
  add("diffusivity", chosen.diffusivity, usual.diffusivity);
  add("transverse diffusivity", chosen.transverse_diffusivity, usual.transverse_diffusivity);
  return words;
}

/// Says where the model is not the paper's. The central asymptotic state has an attribute of its own.
void describe_model(const physics::Setup& setup, Attributes& attributes) {
  const physics::Ingredients paper{
      .initial = {"gluon"}, .asymptotic = setup.central.asymptotic, .diffusivity = {"bump"}};
  std::vector<std::string> lines, names, sources;
  if (const auto words = departures(setup.central, paper); !words.empty())
    lines.push_back(fmt::format("{}", fmt::join(words, ", ")));
  for (const physics::FurtherSource& source : setup.sources) {
    const std::vector<std::string> words = departures(source.ingredients, {});
    names.push_back(source.name);
    sources.push_back(words.empty() ? source.name
                                    : fmt::format("{} ({})", source.name, fmt::join(words, ", ")));
  }
  if (!names.empty()) {
    lines.push_back(
        fmt::format("further source{} {}", names.size() > 1 ? "s" : "", fmt::join(sources, ", ")));
    attributes["further_sources"] = std::move(names);
  }
  if (!lines.empty()) attributes["ingredients"] = std::move(lines);
}

void write_parameter(const Job& job, const ParameterMap& map, std::size_t index, const Estimate& estimate,
                     const SlotValues& values, Results& results, const Warn& warn) {
  const Slot& slot = map.slots()[index];
  const physics::ParameterInfo info = map.info(slot);
  const bool is_users_own = info.latex.empty();
  Meaning meaning{is_users_own ? "" : std::string(info.unit), std::string(info.description)};
  if (slot.role == Slot::Role::coefficient)
    meaning.description = "in the scaling law of: " + meaning.description;
  Attributes& attributes = put_scalar(results, map.path(slot), values.value[index], meaning).attributes;

  const double total = estimate.error_of(slot, values);
  attributes["symbol"] = std::string(info.latex);
  if (const auto* source = source_of(job.config.collisions[slot.collision].setup, slot))
    attributes["source"] = source->name;
  attributes["state"] = state_of(slot, estimate);
  attributes["error"] = slot.unknown ? estimate.error[*slot.unknown] : total;
  if (const Derived* rule = formula_of(job, slot)) attributes["formula"] = rule->text;
  if (slot.role != Slot::Role::fallback && (slot.unknown ? map.is_unused(*slot.unknown) : slot.unused))
    attributes["unused"] = std::int64_t{1};
  if (slot.unknown) {
    const Unknown& unknown = map.unknowns()[*slot.unknown];
    attributes["min"] = unknown.free.min;
    attributes["max"] = unknown.free.max;
    attributes["shared"] = std::int64_t{unknown.shared};
    if (!unknown.system.empty()) attributes["system"] = unknown.system;
    if (!unknown.free.label.empty()) attributes["label"] = unknown.free.label;
    if (total > estimate.error[*slot.unknown]) attributes["total_error"] = total;
    if (unknown.free.prior) {
      attributes["prior_mean"] = unknown.free.prior->mean;
      attributes["prior_sigma"] = unknown.free.prior->sigma;
    }
  }
  if (values.value[index] != values.unheld[index]) {
    attributes["unheld"] = values.unheld[index];
    warn(fmt::format("{}: the tie gives {} = {:g}, outside its physical range; it is clamped to {:g}",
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

std::vector<SpeciesValues> write_parameters(const Job& job, const ParameterMap& map, const Estimate& estimate,
                                            Results& results, const Warn& warn) {
  const SlotValues values = map.resolve(estimate.values);
  refuse_faults(job.config, values);
  std::vector<SpeciesValues> parameters;
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    std::vector<std::string> given;
    for (const std::size_t index : map.slots_of(c)) {
      write_parameter(job, map, index, estimate, values, results, warn);
      if (map.slots()[index].role != Slot::Role::fallback) given.push_back(map.slots()[index].name);
    }
    const std::string path = collision_path(job.config.collisions[c]);
    results.groups[path + "/parameters"]["names"] = std::move(given);
    describe_model(job.config.collisions[c].setup, results.groups[path]);
    write_particles(job.config.collisions[c], map, c, estimate, values, results);
    parameters.push_back(map.parameters(c, values));
  }
  write_systems(job.config, estimate, results);
  return parameters;
}

void write_estimate(const Job& job, const ParameterMap& map, const Estimate& estimate, Executor& executor,
                    Results& results, const Warn& warn) {
  record_inputs(job, results);
  write_collisions(job, write_parameters(job, map, estimate, results, warn), executor, results, warn);
  write_rapidity_losses(job, map, estimate, executor, results);
  write_goodness(job, map, estimate.values, results, warn);
}

void write_total_covariance(const ParameterMap& map, const Estimate& estimate, Results& results) {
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

void write_covariance(const Job& job, const ParameterMap& map, const FittedGroup& fit, Results& results) {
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
