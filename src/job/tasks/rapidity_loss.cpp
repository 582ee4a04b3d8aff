#include "job/tasks/rapidity_loss.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "job/parameters/relevance.hpp"
#include "job/tasks/components.hpp"
#include "rapidiff/job/results_access.hpp"
#include "rapidiff/physics/kinematics.hpp"
#include "rapidiff/physics/source_solution.hpp"

namespace rapidiff::job {
namespace {

/// The fragmentation sources of protons that are the only species, or that have no other source.
std::vector<Component> net_protons(const CollisionConfig& collision) {
  const std::vector<physics::Species>& species = collision.setup.species;
  for (std::size_t s = 0; s < species.size(); ++s) {
    if (std::abs(species[s].mass / physics::nucleon_mass - 1) > 0.01) continue;
    const std::vector<physics::SourceTerm> sources = sources_of(collision, s);
    std::vector<Component> fragments;
    for (const physics::SourceTerm& source : sources) {
      if (source.number == physics::Parameter::qg_N) fragments.push_back({s, source});
    }
    if (species.size() == 1 || fragments.size() == sources.size()) return fragments;
  }
  return {};
}

/// The fitted slots that the shape of a source depends on.
std::vector<std::size_t> slots_shaping(const Job& job, const ParameterMap& map, std::size_t c,
                                       const Component& component) {
  const physics::Bin bin{.observable = physics::Observable::dN_dy,
                         .rapidity = {0, 1},
                         .species = std::uint64_t{1} << component.species};
  std::vector<std::size_t> slots = slots_behind(*job.config.slots, c, job.config.collisions[c], {bin});
  std::erase_if(slots, [&](std::size_t s) {
    return map.slots()[s].depends.empty() || map.slots()[s].counts_particles;
  });
  return slots;
}

}  // namespace

// Task k gives the derivative of each source's <y> by the k-th slot that shapes it.
TaskFunction rapidity_loss_tasks(const Job& job, const Stage& stage) {
  return [&job, c = collision_of(job.config, stage), unknowns = stage.arguments](std::size_t k) {
    const ParameterMap map(job.config);
    const CollisionConfig& collision = job.config.collisions[c];
    const std::vector<Component> sources = net_protons(collision);
    const std::size_t slot = slots_shaping(job, map, c, sources.front())[k];
    SlotValues values = map.resolve(unknowns);
    // The step is far above the solver's tolerance, and one-sided at the edge of the physical range.
    const double x = values.value[slot];
    const double step = 1e-3 * std::max(std::abs(x), map.info(map.slots()[slot]).small);
    const auto within_range = [&](double moved) {
      return map.slots()[slot].range.contains(moved) ? moved : x;
    };
    const double low = within_range(x - step);
    const double high = within_range(x + step);
    const auto mean_y = [&](const Component& component, double at) {
      values.value[slot] = at;
      const physics::Species& species = collision.setup.species[component.species];
      const physics::Parameters given = map.parameters(c, values)[component.species];
      if (physics::find_fault(collision.setup, species, component.source, given))
        return std::numeric_limits<double>::quiet_NaN();
      return physics::solve_source(collision.setup, species, component.source, given).mean_y;
    };
    Record slopes;
    for (const Component& each : sources)
      slopes.push_back((mean_y(each, high) - mean_y(each, low)) / (high - low));
    return slopes;
  };
}

void write_rapidity_losses(const Job& job, const ParameterMap& map, const Estimate& estimate,
                           Executor& executor, Results& results) {
  const SlotValues values = map.resolve(estimate.values);
  for (std::size_t c = 0; c < job.data.size(); ++c) {
    const CollisionConfig& collision = job.config.collisions[c];
    const std::vector<Component> sources = net_protons(collision);
    if (sources.empty()) continue;
    const std::vector<std::size_t> slots = slots_shaping(job, map, c, sources.front());
    const bool has_error =
        std::ranges::none_of(slots, [&](std::size_t s) { return estimate.lacks_error(map.slots()[s]); });
    const Records slopes =
        has_error && !slots.empty()
            ? executor.run_one({"rapidity loss", collision.name, estimate.values, slots.size()})
            : Records{};
    const std::vector<double> covariance = estimate.among(map, slots, values);
    const std::string path = collision_path(collision);
    for (std::size_t i = 0; i < sources.size(); ++i) {
      double variance = has_error ? 0 : std::numeric_limits<double>::quiet_NaN();
      for (std::size_t j = 0; j < slopes.size(); ++j) {
        for (std::size_t k = 0; k < slopes.size(); ++k)
          variance += slopes[j][i] * covariance[j * slots.size() + k] * slopes[k][i];
      }
      const bool forward = sources[i].source.name == "qg";
      const double mean_y =
          number_attribute(results, path + "/species/" + sources[i].path(collision.setup), "mean_y");
      put_scalar(results, path + (forward ? "/rapidity_loss" : "/rapidity_loss_target"),
                 physics::beam_rapidity(collision.setup.sqrt_s) - (forward ? mean_y : -mean_y),
                 {"1", std::string("mean rapidity loss of the net protons from the ") +
                           (forward ? "projectile" : "target")})
          .attributes["error"] = std::sqrt(variance < 0 ? 0 : variance);
    }
  }
}

}  // namespace rapidiff::job
