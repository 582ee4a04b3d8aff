#include "job/record/components.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "job/config/parse.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::job {

using physics::Parameter;

std::string collision_path(const CollisionConfig& collision) { return "/collisions/" + collision.name; }

std::string Component::path(const physics::Setup& setup) const {
  return setup.species[species].name + "/" + std::string(physics::name(source));
}

std::vector<Component> components_of(const CollisionConfig& collision) {
  std::vector<Component> components;
  for (std::size_t s = 0; s < collision.setup.species.size(); ++s) {
    const auto is_on = [&](Parameter number) {
      const ParameterSpec* spec = find_spec(collision, number, s);
      const Fixed* fixed = spec == nullptr ? nullptr : std::get_if<Fixed>(&spec->rule);
      return spec != nullptr && (fixed == nullptr || fixed->value > 0);
    };
    if (is_on(Parameter::N)) components.push_back({s, physics::Source::gg});
    if (is_on(Parameter::qg_N)) components.push_back({s, physics::Source::qg});
  }
  return components;
}

bool is_two_dimensional(const SpeciesValues& values) {
  return std::any_of(values.begin(), values.end(), [](const physics::Parameters& given) {
    return std::isfinite(given[Parameter::Dperp_dt]);
  });
}

Stage collision_stage(const std::string& kind, const CollisionConfig& collision, const SpeciesValues& values,
                      std::size_t count) {
  Stage stage{kind, collision.name, {}, count};
  for (const physics::Parameters& given : values) {
    for (const physics::ParameterInfo& parameter : physics::parameter_table()) {
      stage.arguments.push_back(given[parameter.id]);
    }
  }
  return stage;
}

std::size_t collision_of(const Config& config, const Stage& stage) {
  for (std::size_t index = 0; index < config.collisions.size(); ++index) {
    if (config.collisions[index].name == stage.label) return index;
  }
  throw std::logic_error("a task names the unknown collision '" + stage.label + "'");
}

SpeciesValues values_of(const Stage& stage) {
  SpeciesValues values(stage.arguments.size() / physics::parameter_count);
  auto argument = stage.arguments.begin();
  for (physics::Parameters& given : values) {
    for (const physics::ParameterInfo& parameter : physics::parameter_table())
      given[parameter.id] = *argument++;
  }
  return values;
}

void describe_collision(const Config& config, std::size_t index, Results& results) {
  const physics::Setup& setup = config.collisions[index].setup;
  std::vector<std::string> species;
  species.reserve(setup.species.size());
  for (const physics::Species& each : setup.species) species.push_back(each.name);
  Attributes& attributes = results.groups[collision_path(config.collisions[index])];
  attributes["sqrt_s"] = setup.sqrt_s;
  attributes["A"] = setup.A;
  attributes["y_b"] = physics::beam_rapidity(setup.sqrt_s);
  attributes["index"] = static_cast<std::int64_t>(index);
  attributes["species"] = std::move(species);
  attributes["asymptotic"] = setup.asymptotic;
  const bool polynomial = setup.solver.method == physics::Method::polynomial;
  attributes["method"] = polynomial ? "polynomial" : "elements";
  if (polynomial) attributes["M"] = std::int64_t{setup.solver.M};
  if (!polynomial && setup.solver.tolerance > 0) attributes["tolerance"] = setup.solver.tolerance;
}

}  // namespace rapidiff::job
