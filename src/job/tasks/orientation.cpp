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

/// One for each set of the config, in all its classes. The last is of all fitted sets, and empty unless they
/// are several.
std::vector<Reversal> reversals_of(const Job& job) {
  std::map<std::pair<std::string, std::string>, Reversal> by_name;
  Reversal all;
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    const CollisionConfig& collision = job.config.collisions[c];
    const bool even_yields = has_even_yields(collision);
    for (std::size_t s = 0; s < job.data[c].size(); ++s) {
      if (!has_a_side(job.data[c][s], even_yields)) continue;
      by_name[{collision.entry_name(), job.data[c][s].config.name}].emplace_back(c, s);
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

/// With the total errors, taken as independent, and a free normalisation. Without that, a model that is too
/// high would gain from any side where it vanishes.
double chi2_of_shape(const ParameterMap& map, std::size_t collision, const DataSet& set,
                     const SlotValues& values) {
  std::vector<double> yields(set.bins.size());
  physics::YieldModel model = map.model(collision, set.bins, values, {});
  model.adapt({});
  model.evaluate({}, yields);
  double data_squared = 0;
  double product = 0;
  double model_squared = 0;
  for (std::size_t i = 0; i < yields.size(); ++i) {
    const double weight = set.error[i] > 0 ? 1 / (set.error[i] * set.error[i]) : 0;
    data_squared += weight * set.value[i] * set.value[i];
    product += weight * set.value[i] * yields[i];
    model_squared += weight * yields[i] * yields[i];
  }
  return data_squared - (model_squared > 0 ? product * product / model_squared : 0);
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

struct Suspect {
  const DataConfig* set;
  double gain;
};

void report(const std::vector<Suspect>& suspects, const char* conjunction, const Warn& warn) {
  std::vector<std::string> names;
  double gain = 0;
  for (const Suspect& each : suspects) {
    if (std::ranges::count(names, each.set->name) == 0) names.push_back(each.set->name);
    gain = std::max(gain, each.gain);
  }
  const DataConfig& first = *suspects.front().set;
  warn(fmt::format(
      "{}: chi2 is lower by {:.0f} with the data '{}' mirrored. The model has the projectile, the first of "
      "'A', towards positive rapidity; check the experiment's convention, and {} 'mirror: true'",
      first.where, gain, fmt::join(names, conjunction),
      suspects.size() > 1 ? "add or remove"
      : first.mirror      ? "remove"
                          : "add"));
}

}  // namespace

// A record holds the chi2 of the sets' shapes as given, and the gain in chi2 by their reversal.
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
    double chi2 = 0;
    double gain = 0;
    for (const auto& [c, s] : reversal) {
      const double own = chi2_of_shape(map, c, job.data[c][s], values);
      chi2 += own;
      const auto group = std::ranges::find_if(
          groups, [c = c](const FitGroup& each) { return std::ranges::count(each.collisions, c) > 0; });
      if (group == groups.end() || !job.data[c][s].config.fit) {
        gain += own - chi2_of_shape(map, c, reversed.data[c][s], values);
      } else if (refitted.insert(&*group).second) {
        gain += gain_of_refit(job, reversed, *group, unknowns, index % tries_of(refit) == 1);
      }
    }
    return Record{chi2, gain};
  };
}

void warn_about_orientation(const Job& job, const Estimate& estimate, bool refit, Executor& executor,
                            const Warn& warn) {
  const std::vector<Reversal> reversals = reversals_of(job);
  if (reversals.empty()) return;
  Stage stage{"mirror", "all collisions", estimate.values, reversals.size() * tries_of(refit)};
  stage.arguments.push_back(refit ? 1 : 0);
  const Records records = executor.run_one(stage);
  const auto clear_gain_of = [&](std::size_t r) {
    const RecordView first = records[r * tries_of(refit)];
    const double gain = std::fmax(first[1], records[(r + 1) * tries_of(refit) - 1][1]);  // one try may fail
    return gain > clear_gain && gain > first[0] / 2 ? gain : 0;
  };
  std::map<std::string, std::vector<Suspect>> fitted;  // by entry
  std::vector<Suspect> compared;
  double explained = 0;
  for (std::size_t r = 0; r + 1 < reversals.size(); ++r) {
    if (clear_gain_of(r) == 0) continue;
    const auto [c, s] = reversals[r].front();
    const bool moves_fit = refit && std::ranges::any_of(reversals[r], [&](const auto& place) {
                             return job.data[place.first][place.second].config.fit;
                           });
    (moves_fit ? fitted[job.config.collisions[c].entry_name()] : compared)
        .push_back({&job.data[c][s].config, clear_gain_of(r)});
    explained += moves_fit || !refit ? clear_gain_of(r) : 0;
  }
  if (const double gain = clear_gain_of(reversals.size() - 1); gain > explained + clear_gain) {
    std::vector<Suspect> all;
    for (const auto& [c, s] : reversals.back()) all.push_back({&job.data[c][s].config, gain});
    return report(all, "' and '", warn);
  }
  // Of two fitted sets that disagree, either may be the wrong one. A fit to wrong data is no judge of others.
  for (const auto& entry : fitted) report(entry.second, "' or '", warn);
  for (std::size_t k = 0; fitted.empty() && k < compared.size(); ++k) report({compared[k]}, "", warn);
}

}  // namespace rapidiff::job
