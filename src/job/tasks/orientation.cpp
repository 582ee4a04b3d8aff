#include "job/tasks/orientation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "job/likelihood/valid_region.hpp"
#include "job/parameters/relevance.hpp"
#include "job/tasks/fit_tasks.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

using physics::Orientation;

constexpr double clear_gain = 25;  ///< in chi2: five standard deviations

/// Data sets that are reversed together, each as its collision and its place there.
using Reversal = std::vector<std::pair<std::size_t, std::size_t>>;

bool has_a_side(const DataSet& set, bool even_yields) {
  const auto is_lopsided = [](const physics::Bin& bin) {
    return bin.orientation != Orientation::both && bin.rapidity.centre() != 0;
  };
  return (!even_yields || set.config.y_shift != 0) && std::ranges::any_of(set.bins, is_lopsided);
}

/// One for each name of a set, in all classes. The last is of all fitted sets, and empty unless they are
/// several.
std::vector<Reversal> reversals_of(const Job& job) {
  std::map<std::pair<std::string, std::string>, Reversal> by_name;
  Reversal all;
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    const CollisionConfig& collision = job.config.collisions[c];
    const bool even_yields = has_even_yields(collision);
    for (std::size_t s = 0; s < job.data[c].size(); ++s) {
      if (!has_a_side(job.data[c][s], even_yields)) continue;
      by_name[{collision.system, job.data[c][s].config.name}].emplace_back(c, s);
      if (job.data[c][s].config.fit) all.emplace_back(c, s);
    }
  }
  std::vector<Reversal> reversals;
  reversals.reserve(by_name.size() + 1);
  for (const auto& entry : by_name) reversals.push_back(entry.second);
  const auto covers_all = [&](const Reversal& one) { return std::ranges::includes(one, all); };
  if (!reversals.empty()) reversals.push_back(std::ranges::any_of(reversals, covers_all) ? Reversal{} : all);
  return reversals;
}

Job with_reversed(const Job& job, const Reversal& reversal) {
  Job reversed{{}, job.config, job.data};
  for (const auto& [c, s] : reversal) {
    for (physics::Bin& bin : reversed.data[c][s].bins)
      bin.orientation =
          bin.orientation == Orientation::forward ? Orientation::mirrored : Orientation::forward;
  }
  return reversed;
}

/// With the total errors, taken as independent.
double plain_chi2(const ParameterMap& map, std::size_t collision, const DataSet& set,
                  const SlotValues& values) {
  std::vector<double> yields(set.bins.size());
  physics::YieldModel model = map.model(collision, set.bins, values, {});
  model.adapt({});
  model.evaluate({}, yields);
  double chi2 = 0;
  for (std::size_t i = 0; i < yields.size(); ++i) {
    if (set.error[i] > 0) chi2 += std::pow((set.value[i] - yields[i]) / set.error[i], 2);
  }
  return chi2;
}

/// By how much a fit's chi2 falls when it is redone on the reversed data.
double gain_of_refit(const Job& job, const Job& reversed, const FitGroup& group,
                     const std::vector<double>& unknowns, bool afresh) {
  const ParameterMap map(job.config);
  const std::vector<double> inputs = gather(unknowns, group.inputs);
  const std::vector<double> best = gather(unknowns, group.unknowns);
  Objective given(job, map, group, inputs);
  given.adapt(best);
  ValidRegion other(Objective(reversed, map, group, inputs));
  const std::vector<double> start = afresh ? StartPoints(map, group, job.config.fit.seed)(0) : best;
  return inference::chi_squared(given, best) - inference::minimise(other, start).chi2;
}

/// A refit starts once at the minimum, and once afresh, since the minimum may have turned a source off.
std::size_t tries_of(bool refit) { return refit ? 2 : 1; }

}  // namespace

// A record holds the gain in chi2 by a reversal.
TaskFunction mirror_tasks(const Job& job, const Stage& stage) {
  const bool refit = stage.arguments.back() != 0;
  const std::vector<double> unknowns(stage.arguments.begin(), stage.arguments.end() - 1);
  return [&job, refit, unknowns, reversals = reversals_of(job)](std::size_t index) {
    const Reversal& reversal = reversals[index / tries_of(refit)];
    const Job reversed = with_reversed(job, reversal);
    const ParameterMap map(job.config);
    const SlotValues values = map.resolve(unknowns);
    const std::vector<FitGroup> groups = refit ? fit_groups(job, map) : std::vector<FitGroup>{};
    std::set<const FitGroup*> refitted;
    double gain = 0;
    for (const auto& [c, s] : reversal) {
      const auto group = std::ranges::find_if(
          groups, [c = c](const FitGroup& each) { return std::ranges::count(each.collisions, c) > 0; });
      if (group == groups.end() || !job.data[c][s].config.fit) {
        gain += plain_chi2(map, c, job.data[c][s], values) - plain_chi2(map, c, reversed.data[c][s], values);
      } else if (refitted.insert(&*group).second) {
        gain += gain_of_refit(job, reversed, *group, unknowns, index % tries_of(refit) == 1);
      }
    }
    return Record{gain};
  };
}

void warn_about_orientation(const Job& job, const Estimate& estimate, bool refit, const Results& results,
                            Executor& executor, const Warn& warn) {
  const std::vector<Reversal> reversals = reversals_of(job);
  if (reversals.empty()) return;
  Stage stage{"mirror", "all collisions", estimate.values, reversals.size() * tries_of(refit)};
  stage.arguments.push_back(refit ? 1 : 0);
  const Records records = executor.run_one(stage);
  double explained = 0;  // by the sets that have been named singly
  for (std::size_t r = 0; r < reversals.size(); ++r) {
    // One of two tries may fail.
    const double gain = std::fmax(records[r * tries_of(refit)][0], records[(r + 1) * tries_of(refit) - 1][0]);
    double chi2 = 0;
    std::set<std::string> names;
    for (const auto& [c, s] : reversals[r]) {
      const std::string& name = *names.insert(job.data[c][s].config.name).first;
      const double own =
          number_attribute(results, collision_path(job.config.collisions[c]) + "/data/" + name, "chi2");
      if (!std::isnan(own)) chi2 += own;  // a set without errors has none
    }
    const bool is_all = r + 1 == reversals.size();
    if (!(gain > clear_gain + (is_all ? explained : 0) && gain > chi2 / 2)) continue;
    explained += gain;
    const DataConfig& set = job.data[reversals[r].front().first][reversals[r].front().second].config;
    warn(fmt::format(
        "{}: chi2 is lower by {:.0f} with the data '{}' mirrored. The model has the projectile, the first of "
        "'A', towards positive rapidity; check the experiment's convention, and {} 'mirror: true'",
        set.where, gain, fmt::join(names, "', '"),
        names.size() > 1 ? "for each of them add or remove"
        : set.mirror     ? "remove"
                         : "add"));
  }
}

}  // namespace rapidiff::job
