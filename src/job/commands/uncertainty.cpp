#include "job/commands/uncertainty.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "inference/uncertainty/plan.hpp"
#include "job/commands/subject.hpp"
#include "job/likelihood/valid_region.hpp"

namespace rapidiff::job {
namespace {

using UnknownPair = std::array<std::size_t, 2>;

std::vector<std::size_t> profiled_parameters(const Subject& subject) {
  std::set<std::size_t> all;
  for (const std::string& name : subject.job.config.uncertainty.profile) {
    for (const std::size_t k : subject.named(name)) all.insert(k);
  }
  return {all.begin(), all.end()};
}

/// Where both names stand for several parameters of a joint fit, only those of one collision are paired.
std::vector<UnknownPair> pairs_named(const Subject& subject,
                                     const std::pair<std::string, std::string>& names) {
  const auto collision = [&](std::size_t k) {
    return subject.map.slots()[subject.unknown(k).slots.front()].collision;
  };
  const std::vector<std::size_t> firsts = subject.named(names.first);
  const std::vector<std::size_t> seconds = subject.named(names.second);
  const bool several = firsts.size() > 1 && seconds.size() > 1;
  std::vector<UnknownPair> pairs;
  for (const std::size_t j : firsts) {
    for (const std::size_t k : seconds) {
      if (j != k && (!several || collision(j) == collision(k))) pairs.push_back({j, k});
    }
  }
  return pairs;
}

void warn_of_unmatched_names(const UncertaintyConfig& config, std::span<const Subject> subjects,
                             const Warn& warn) {
  for (const std::string& name : config.profile) {
    if (std::all_of(subjects.begin(), subjects.end(),
                    [&](const Subject& s) { return s.named(name).empty(); })) {
      warn(fmt::format("{}: {} gets no profile, because no fit determines it", config.where, name));
    }
  }
  for (const auto& names : config.contours) {
    if (std::all_of(subjects.begin(), subjects.end(),
                    [&](const Subject& s) { return pairs_named(s, names).empty(); })) {
      warn(
          fmt::format("{}: {} and {} get no contour, because they are not two parameters of one fit; "
                      "'fit: {{joint: true}}' fits all collisions at once",
                      config.where, names.first, names.second));
    }
  }
}

}  // namespace

inference::Runner Subject::runner(const std::string& kind) const {
  return [this, kind](const std::vector<double>& plan, std::size_t count) {
    Stage stage{kind, fit.group.label, fit.inputs, count};
    stage.arguments.insert(stage.arguments.end(), plan.begin(), plan.end());
    std::vector<Record> records;
    for (const RecordView record : executor.run_one(stage))
      records.emplace_back(record.begin(), record.end());
    return records;
  };
}

void Subject::warn(const std::string& text) const { on_warning(fit.group.label + ": " + text); }

std::string Subject::units(std::size_t k) const {
  return std::string(map.info(map.slots()[unknown(k).slots.front()]).unit);
}

std::vector<std::size_t> Subject::named(const std::string& name) const {
  std::vector<std::size_t> matches;
  for (std::size_t k = 0; k < fit.group.unknowns.size(); ++k) {
    const std::vector<std::size_t>& slots = unknown(k).slots;
    const auto has_label = [&](std::size_t slot) {
      const CollisionConfig& collision = job.config.collisions[map.slots()[slot].collision];
      return name == map.label(map.slots()[slot]) || name == collision.entry_name() + "." + unknown(k).name;
    };
    if (unknown(k).name == name || std::any_of(slots.begin(), slots.end(), has_label)) matches.push_back(k);
  }
  return matches;
}

void run_uncertainties(const Job& job, const ParameterMap& map, std::span<const FittedGroup> fits,
                       Executor& executor, Results& results, const Warn& warn) {
  const UncertaintyConfig& config = job.config.uncertainty;
  std::vector<Subject> subjects;
  subjects.reserve(fits.size());
  for (const FittedGroup& fit : fits) subjects.push_back({job, map, fit, executor, results, warn});
  warn_of_unmatched_names(config, subjects, warn);
  for (const Subject& subject : subjects) {
    std::vector<UnknownPair> pairs;
    for (const auto& names : config.contours) {
      for (const UnknownPair& pair : pairs_named(subject, names)) pairs.push_back(pair);
    }
    const std::vector<std::size_t> profiled = profiled_parameters(subject);
    if (!profiled.empty()) write_profiles(subject, profiled);
    if (!pairs.empty()) write_contours(subject, pairs);
    if (config.bootstrap > 0) write_bootstrap(subject);
    if (config.mcmc > 0) write_mcmc(subject);
  }
}

TaskFunction uncertainty_tasks(const Job& job, const Stage& stage) {
  const GroupStage group(job, stage);
  // A chain needs no edges: it rejects the steps that pass one.
  if (stage.kind == "mcmc") return inference::prepare_tasks(group.objective, group.further_arguments);
  ValidRegion region(group.objective);
  region.keep_edges_of(inference::best_point(group.further_arguments));
  return inference::prepare_tasks(region, group.further_arguments);
}

}  // namespace rapidiff::job
