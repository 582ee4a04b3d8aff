#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "job/commands/study.hpp"
#include "job/config/keys.hpp"
#include "job/likelihood/fit_group.hpp"
#include "job/parameters/model_faults.hpp"
#include "job/parameters/rule_warnings.hpp"
#include "job/tasks/fit_tasks.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/commands.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::job {
namespace {

std::string heading_of(const CollisionConfig& collision) {
  const physics::Setup& setup = collision.setup;
  std::string text = fmt::format("{}: sqrt_s = {:g} GeV, y_b = {:.4f}, A = ", collision.name, setup.sqrt_s,
                                 physics::beam_rapidity(setup.sqrt_s));
  text += setup.unequal_nuclei ? fmt::format("{:g} on {:g}", setup.nuclei().projectile, setup.nuclei().target)
                               : fmt::format("{:g}", setup.A);
  if (collision.y_shift != 0) text += fmt::format(", y_shift = {:g}", collision.y_shift);
  for (const auto& [name, value] : setup.properties) text += fmt::format(", {} = {:g}", name, value);
  return text + '\n';
}

std::string frame_of(const DataSet& set, const CollisionConfig& collision) {
  const char* side =
      std::array{"", ", mirrored", ", both sides"}[static_cast<std::size_t>(set.bins.front().orientation)];
  return side +
         (set.config.y_shift == collision.y_shift ? "" : fmt::format(", y_shift = {:g}", set.config.y_shift));
}

/// A line for each state of the parameters, and two for each data set.
std::vector<std::string> details_of(const CollisionConfig& collision, const std::vector<DataSet>& data) {
  std::vector<std::string> free, shared, tied, fixed, lines;
  for (const ParameterSpec& spec : collision.parameters) {
    for (const std::string& name : free_names(spec)) (spec.shares_values() ? shared : free).push_back(name);
    if (const auto* value = std::get_if<Fixed>(&spec.rule)) {
      fixed.push_back(fmt::format("{} = {}", spec.name, value->value));
    } else if (const auto* derived = std::get_if<Derived>(&spec.rule)) {
      tied.push_back(fmt::format("{} = {}", spec.name, in_quotes(derived->text)));
    } else if (!std::holds_alternative<Free>(spec.rule)) {
      tied.push_back(spec.name);
    }
  }
  for (const auto& [state, names] : {std::pair("free", &free), std::pair("shared", &shared),
                                     std::pair("tied", &tied), std::pair("fixed", &fixed)}) {
    if (!names->empty()) lines.push_back(fmt::format("  {:<7}{}\n", state, fmt::join(*names, ", ")));
  }
  for (const DataSet& set : data) {
    const std::string& table = set.config.table.empty() ? set.centrality : set.config.table;
    lines.push_back(fmt::format("  data   {}: {} bins of {}{}{}, {}, from {}{}\n", set.config.name,
                                set.bins.size(), set.config.invariant ? "invariant " : "",
                                observable_name(set.config.observable), frame_of(set, collision),
                                set.config.fit ? "fitted" : "compared only", set.config.file,
                                collision.system.empty() || table.empty() ? "" : " (" + table + ")"));
    lines.push_back(fmt::format("         columns: {}\n", set.reading));
  }
  return lines;
}

/// A later class shows its data and free parameters, and else only where it differs from the class before.
std::string collision_overviews(const Job& job) {
  std::string text;
  std::vector<std::string> before;
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    const CollisionConfig& collision = job.config.collisions[c];
    if (c > 0 && collision.entry_name() != job.config.collisions[c - 1].entry_name()) before.clear();
    text += heading_of(collision);
    const std::vector<std::string> lines = details_of(collision, job.data[c]);
    for (const std::string& line : lines) {
      if (line.starts_with("  data") || line.starts_with("  free") || std::ranges::count(before, line) == 0)
        text += line;
    }
    before = lines;
  }
  return text;
}

std::string fit_overview(const Job& job, const FitGroup& group) {
  std::size_t bins = 0;
  for (const std::size_t collision : group.collisions) {
    for (const DataSet* set : fitted_sets(job, collision)) bins += set->bins.size();
  }
  return fmt::format("  {}: {} starts, {} free parameters, {} bins\n", group.label, job.config.fit.starts,
                     group.unknowns.size(), bins);
}

/// Looks for faults of the model where the first starts begin, with the other fits' results at their own
/// start.
void examine_starts(const Job& job, const ParameterMap& map, const FitGroup& group, const Warn& warn) {
  const std::size_t count = std::min<std::size_t>(job.config.fit.starts, 64);
  const StartPoints starts(map, group, job.config.fit.seed);
  std::vector<double> unknowns = map.initial();
  std::vector<std::string> faults;
  for (std::size_t i = 0; i < count; ++i) {
    scatter(starts(i), group.unknowns, unknowns);
    const SlotValues values = map.resolve(unknowns);
    for (const std::size_t c : group.collisions) {
      const std::optional<physics::Fault> fault = model_fault(job.config, c, values);
      if (!fault) continue;
      faults.push_back(fault->where + ": " + fault->cause);
      break;
    }
  }
  if (faults.empty()) return;
  const std::string text = fmt::format("{}: {} of the first {} starts will fail. {}", group.label,
                                       faults.size(), count, faults.front());
  if (faults.size() == count && group.inputs.empty()) throw data::InputError(text);
  if (warn) warn(text);
}

std::string uncertainty_overview(const UncertaintyConfig& config) {
  std::vector<std::string> parts;
  if (!config.profile.empty())
    parts.push_back(fmt::format("profiles of {}", fmt::join(config.profile, ", ")));
  for (const auto& [x, y] : config.contours) parts.push_back(fmt::format("contours of {} and {}", x, y));
  if (config.bootstrap > 0) parts.push_back(fmt::format("{} bootstrap replicas", config.bootstrap));
  if (config.mcmc > 0) parts.push_back(fmt::format("{} chains of {} steps", config.chains, config.mcmc));
  return parts.empty() ? "" : fmt::format("  and further tasks for {}\n", fmt::join(parts, "; "));
}

}  // namespace

std::string check(const Job& job, const Warn& warn) {
  const Config& config = job.config;
  std::string text = collision_overviews(job);

  const ParameterMap map(config);
  std::size_t solutions = 0;
  std::size_t study_points = 0;
  for (const CollisionConfig& collision : config.collisions) solutions += components_of(collision).size();
  for (const Stage& stage : convergence_stages(job, map, map.initial())) study_points += stage.count;
  const std::vector<FitGroup> groups = fit_groups(job, map);
  for (const FitGroup& group : groups) examine_starts(job, map, group, warn);
  if (warn) warn_about_rules(config, nullptr, warn);
  if (groups.empty()) {
    text += "\nfit: no free parameter has data to fit\n";
  } else {
    text += fmt::format("\nfit: {} tasks for the starts, then the solutions\n",
                        groups.size() * config.fit.starts);
    for (const FitGroup& group : groups) text += fit_overview(job, group);
    text += uncertainty_overview(config.uncertainty);
  }
  return text + fmt::format("solve: {} tasks\nconverge: {} tasks\n", solutions, study_points);
}

}  // namespace rapidiff::job
