#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "job/config/parse.hpp"
#include "job/parameters/relevance.hpp"
#include "rapidiff/solver/plane_polynomials.hpp"

namespace rapidiff::job {
namespace {

using physics::Parameter;

/// Follows ties, formulas and defaults from one value to those that it comes from.
class RuleWalk {
 public:
  RuleWalk(const ParsedConfig& parsed, Faults& faults) : parsed_(parsed), faults_(faults) {}

  void visit(std::size_t index, const ParameterSpec& spec, std::optional<std::size_t> species) {
    const auto* tie = std::get_if<Tie>(&spec.rule);
    const auto* derived = std::get_if<Derived>(&spec.rule);
    if ((tie == nullptr && derived == nullptr) || done_.contains({&spec, species})) return;
    const CollisionConfig& collision = parsed_.config.collisions[index];
    const std::string step = collision.name + "." + spec.name;
    if (const auto first = std::find(path_.begin(), path_.end(), step); first != path_.end()) {
      if (!in_cycles_.insert(spec.where + spec.name).second) return;  // as in the class before
      return faults_.add(
          derived != nullptr ? derived->where : spec.where,
          fmt::format("the {} form a cycle, {} -> {}; fix or free one of them",
                      derived != nullptr ? "formulas" : "ties", fmt::join(first, path_.end(), " -> "), step));
    }
    path_.push_back(step);
    if (tie != nullptr) {
      for (const std::size_t source : tie->from) {
        if (visit_value(source, spec.id, species)) continue;
        faults_.add(spec.where,
                    fmt::format("{} is tied to collision '{}', which gives it no value; set it there",
                                spec.name, parsed_.config.collisions[source].name));
      }
    } else {
      for (const Parameter id : parameters_in(*derived, collision.setup)) {
        if (visit_value(index, id, species_read_by(spec, id))) continue;
        faults_.add(
            derived->where,
            fmt::format(
                "the formula of {} needs '{}', which has no value in collision '{}'; add it to 'parameters'",
                spec.name, physics::info(collision.setup, id).name, collision.entry_name()));
      }
    }
    path_.pop_back();
    done_.insert({&spec, species});
  }

 private:
  /// False if the parameter has no value, and no other fault explains that.
  bool visit_value(std::size_t index, Parameter id, std::optional<std::size_t> species) {
    const CollisionConfig& source = parsed_.config.collisions[index];
    const ParameterSpec* spec = spec_behind(source, id, species);
    if (spec != nullptr) visit(index, *spec, species);
    return spec != nullptr || !std::isnan(default_value(source.setup, id)) || parsed_.spoilt.contains(index);
  }

  const ParsedConfig& parsed_;
  Faults& faults_;
  std::vector<std::string> path_;
  std::set<std::string> in_cycles_;
  std::set<std::pair<const ParameterSpec*, std::optional<std::size_t>>> done_;
};

void check_line(const Config& config, const ParameterSpec& spec, Faults& faults) {
  const auto* tie = std::get_if<Tie>(&spec.rule);
  if (tie == nullptr || tie->from.size() < 2 || tie->scale.variable == Scale::Variable::one) return;
  const auto scale = [&](std::size_t source) { return tie->scale(config.collisions[source].setup); };
  if (std::all_of(tie->from.begin(), tie->from.end(),
                  [&](std::size_t source) { return scale(source) == scale(tie->from.front()); })) {
    faults.add(spec.where, "the collisions that " + spec.name +
                               " is tied to all have the same scale, so they give no line; drop 'scale' to "
                               "take their mean");
  }
}

}  // namespace

void check_ties(const ParsedConfig& parsed, Faults& faults) {
  RuleWalk walk(parsed, faults);
  for (std::size_t index = 0; index < parsed.config.collisions.size(); ++index) {
    for (const ParameterSpec& spec : parsed.config.collisions[index].parameters) {
      walk.visit(index, spec, spec.species);
      check_line(parsed.config, spec, faults);
    }
  }
}

void warn_about_untied_species(const Config& config, const CollisionConfig& collision, const Warn& warn) {
  for (const ParameterSpec& spec : collision.parameters) {
    const auto* tie = std::get_if<Tie>(&spec.rule);
    if (tie == nullptr || spec.species) continue;
    for (const std::size_t source : tie->from) {
      for (const ParameterSpec& own : config.collisions[source].parameters) {
        if (own.id != spec.id || !own.species || find_spec(collision, own.id, own.species) != &spec) continue;
        warn(fmt::format(
            "{0}: {1} is tied to collision '{2}' for all species, so its {3} is not carried over; "
            "give {3} a tie of its own",
            spec.where, spec.name, config.collisions[source].name, own.name));
      }
    }
  }
}

void warn_about_mev(const CollisionConfig& collision, const Warn& warn) {
  for (const ParameterSpec& spec : collision.parameters) {
    const Parameter base = physics::base_parameter(collision.setup, spec.id);
    if (base != Parameter::T_hat && base != Parameter::T) continue;
    const auto* fixed = std::get_if<Fixed>(&spec.rule);
    const auto* free = std::get_if<Free>(&spec.rule);
    const double highest = fixed != nullptr ? fixed->value : free != nullptr ? free->max : 0;
    if (highest <= 20) continue;
    warn(fmt::format("{0}: {1} has the value {2} GeV; if you mean {2} MeV, write the unit", spec.where,
                     spec.name, highest));
  }
}

void check_degrees(const Config& config, const CollisionConfig& collision, Faults& faults) {
  const auto finite_Dperp_dt = [&](const ParameterSpec& spec) {
    // A tie is finite only where a source of it is, which is then refused itself.
    const auto* fixed = std::get_if<Fixed>(&spec.rule);
    return physics::base_parameter(collision.setup, spec.id) == Parameter::Dperp_dt &&
           (fixed != nullptr ? std::isfinite(fixed->value) : !std::holds_alternative<Tie>(spec.rule));
  };
  const auto spec = std::find_if(collision.parameters.begin(), collision.parameters.end(), finite_Dperp_dt);
  if (spec == collision.parameters.end()) return;
  const auto check = [&](const char* key, int M) {
    if (M <= solver::max_plane_degree) return;
    faults.add(spec->where,
               fmt::format("with a finite Dperp_dt the degree may be {} at most, but {} has {}; lower it",
                           solver::max_plane_degree, key, M));
  };
  if (collision.setup.solver.method == physics::Method::polynomial)
    check("solver.M", collision.setup.solver.M);
  if (!config.converge.M.empty()) check("converge.M", config.converge.M.back());
}

void check_required_parameters(const CollisionConfig& collision, const std::vector<DataSet>& data,
                               Faults& faults) {
  if (!has_particles(collision)) {
    return faults.add(
        collision.where,
        fmt::format("collision '{}' has no particles; set N for the central source, qg_N for the "
                    "fragmentation sources, or {}",
                    collision.entry_name(),
                    collision.setup.sources.empty() ? "both" : "<name>_N for one of 'sources'"));
  }
  std::vector<physics::Bin> bins;
  for (const DataSet& set : data) {
    bins.insert(bins.end(), set.bins.begin(), set.bins.end());
    if (!physics::is_per_pT(set.config.observable) || has_pT_spectrum(collision, set.config.species))
      continue;
    faults.add(
        set.config.where,
        fmt::format("data set '{}' is a spectrum in pT, but the model has all particles at one pT and gives "
                    "only dN/deta and dN/dy; remove it, or choose another transverse spectrum",
                    set.config.name));
  }
  for (const Parameter id : missing_parameters(collision, bins)) {
    faults.add(
        collision.where,
        fmt::format("collision '{}' needs the parameter '{}', which has no default; add it to 'parameters'",
                    collision.entry_name(), physics::info(collision.setup, id).name));
  }
}

}  // namespace rapidiff::job
