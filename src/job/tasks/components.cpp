#include "job/tasks/components.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "job/parameters/relevance.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::job {

namespace {

/// What a stage carries for each species: the paper's parameters, as saved runs have them, then the others.
std::vector<physics::Parameter> carried_parameters(const CollisionConfig& collision) {
  std::vector<physics::Parameter> ids;
  for (const physics::ParameterInfo& parameter : physics::parameter_table()) ids.push_back(parameter.id);
  for (const ParameterSpec& spec : collision.parameters) {
    if (spec.id > ids.back()) ids.push_back(spec.id);
  }
  return ids;
}

void describe_class(const CollisionConfig& collision, Attributes& attributes) {
  if (!collision.label.empty()) attributes["label"] = collision.label;
  if (!collision.system.empty()) {
    attributes["system"] = collision.system;
    attributes["class"] = collision.class_name;
  }
  std::vector<std::string> names;
  for (const auto& [name, value] : collision.setup.properties) {
    attributes[name] = value;
    names.push_back(name);
  }
  if (!names.empty()) attributes["properties"] = std::move(names);
}

}  // namespace

std::string collision_path(const CollisionConfig& collision) { return "/collisions/" + collision.name; }

std::string Component::path(const physics::Setup& setup) const {
  return setup.species[species].name + "/" + source.name;
}

std::vector<Component> components_of(const CollisionConfig& collision) {
  std::vector<Component> components;
  for (std::size_t s = 0; s < collision.setup.species.size(); ++s) {
    for (physics::SourceTerm& source : sources_of(collision, s)) components.push_back({s, std::move(source)});
  }
  return components;
}

bool is_two_dimensional(const physics::Setup& setup, const SpeciesValues& values) {
  const std::vector<physics::ParameterInfo> all = physics::all_parameters(setup);
  return std::any_of(all.begin(), all.end(), [&](const physics::ParameterInfo& parameter) {
    const auto is_finite = [&](const physics::Parameters& given) {
      return std::isfinite(given[parameter.id]);
    };
    return physics::base_parameter(setup, parameter.id) == physics::Parameter::Dperp_dt &&
           std::any_of(values.begin(), values.end(), is_finite);
  });
}

std::string state_name(const physics::Setup& setup) {
  if (setup.asymptotic != "product") return setup.asymptotic;
  return setup.central.rapidity.name + " * " + setup.central.transverse.name;
}

Stage collision_stage(const std::string& kind, const CollisionConfig& collision, const SpeciesValues& values,
                      std::size_t count) {
  Stage stage{kind, collision.name, {}, count};
  for (const physics::Parameters& given : values) {
    for (const physics::Parameter id : carried_parameters(collision)) stage.arguments.push_back(given[id]);
  }
  return stage;
}

std::size_t collision_of(const Config& config, const Stage& stage) {
  for (std::size_t index = 0; index < config.collisions.size(); ++index) {
    if (config.collisions[index].name == stage.label) return index;
  }
  throw std::logic_error("a task names the unknown collision '" + stage.label + "'");
}

SpeciesValues values_of(const CollisionConfig& collision, const Stage& stage) {
  SpeciesValues values(collision.setup.species.size());
  std::size_t next = 0;
  for (physics::Parameters& given : values) {
    for (const physics::Parameter id : carried_parameters(collision)) given[id] = stage.arguments.at(next++);
  }
  return values;
}

void describe_collision(const Config& config, std::size_t index, Results& results) {
  const CollisionConfig& collision = config.collisions[index];
  const physics::Setup& setup = collision.setup;
  std::vector<std::string> species;
  species.reserve(setup.species.size());
  for (const physics::Species& each : setup.species) species.push_back(each.name);
  Attributes& attributes = results.groups[collision_path(collision)];
  attributes["sqrt_s"] = setup.sqrt_s;
  attributes["A"] = setup.A;
  attributes["A_projectile"] = setup.nuclei().projectile;
  attributes["A_target"] = setup.nuclei().target;
  attributes["y_shift"] = collision.y_shift;
  describe_class(collision, attributes);
  for (const auto& [name, labels] : {std::pair("species_labels", &config.species_labels),
                                     std::pair("source_labels", &config.source_labels)}) {
    if (!std::ranges::all_of(*labels, [](const std::string& label) { return label.empty(); }))
      attributes[name] = *labels;
  }
  attributes["y_b"] = physics::beam_rapidity(setup.sqrt_s);
  attributes["index"] = static_cast<std::int64_t>(index);
  attributes["species"] = std::move(species);
  attributes["asymptotic"] = state_name(setup);
  const bool polynomial = setup.solver.method == physics::Method::polynomial;
  attributes["method"] = polynomial ? "polynomial" : "elements";
  if (polynomial) attributes["M"] = std::int64_t{setup.solver.M};
  if (!polynomial && setup.solver.tolerance > 0) attributes["tolerance"] = setup.solver.tolerance;
}

}  // namespace rapidiff::job
