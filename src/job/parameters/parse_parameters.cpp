#include <algorithm>
#include <cmath>
#include <map>

#include "job/config/inherit.hpp"
#include "job/config/parse.hpp"
#include "job/parameters/names.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/physics/model.hpp"

namespace rapidiff::job {
namespace {

template <class Rule>
Rule read_fixed_or_free(const Node& node) {
  if (node.kind == Node::Kind::scalar) return Fixed{node.number};
  Free free{node["min"].number, node["max"].number};
  if (node["start"]) free.start = node["start"].number;
  if (const Node& prior = node["prior"]) free.prior = Prior{prior["mean"].number, prior["sigma"].number};
  free.label = node["label"].text;
  return free;
}

std::optional<Tie> read_tie(const Node& node, const Node& collisions, Faults& faults) {
  Tie tie;
  if (node["scale"]) tie.scale = parse_scale(node["scale"].text).value_or(Scale{});
  for (const Node& name : node["from"].items) {
    const auto is_its_class = [&](const Node& collision) { return collision["system"].text == name.text; };
    if (const auto first = std::ranges::find_if(collisions.items, is_its_class);
        first != collisions.items.end()) {
      faults.add(name.where, in_quotes(name.text) + " has classes, so a tie must name one of them, such as " +
                                 in_quotes((*first)["name"].text));
      return std::nullopt;
    }
    const std::optional<std::size_t> source = find_named(name, collisions, "collision", faults);
    if (!source) return std::nullopt;
    if (std::find(tie.from.begin(), tie.from.end(), *source) != tie.from.end()) {
      faults.add(name.where, "the tie of " + node.key + " lists " + name.text + " twice; keep only one");
      return std::nullopt;
    }
    tie.from.push_back(*source);
  }
  return tie;
}

std::optional<ParameterSpec> read_spec(const Node& node, const Node& tree, const physics::Setup& setup,
                                       Faults& faults) {
  if (!node.is_sound()) return std::nullopt;
  ParameterSpec spec;
  spec.name = node.key;
  spec.where = node.where;
  spec.archived = node.origin == Node::Origin::archive || is_inherited(node);
  const std::size_t at = node.key.find('@');
  spec.id = physics::find_parameter(setup, node.key.substr(0, at)).value();
  if (at != std::string::npos) {
    const Node name{.kind = Node::Kind::scalar, .text = node.key.substr(at + 1), .where = node.where};
    spec.species = find_named(name, tree["model"]["species"], "species", faults);
    if (!spec.species) return std::nullopt;
  }
  if (node["from"]) {
    const std::optional<Tie> tie = read_tie(node, tree["collisions"], faults);
    if (!tie) return std::nullopt;
    spec.rule = *tie;
  } else if (node["slope"]) {
    using Coefficient = decltype(Law::slope);
    spec.rule =
        Law{parse_scale(node["scale"].text).value(), read_fixed_or_free<Coefficient>(node["intercept"]),
            read_fixed_or_free<Coefficient>(node["slope"])};
  } else if (is_formula(node)) {
    spec.rule = Derived{with_constants(node.text, setup), node.text, node.place_of(0)};
  } else {
    spec.rule = read_fixed_or_free<decltype(spec.rule)>(node);
  }
  return spec;
}

/// A formula for all species gets a copy for each species that has its own value of something that it reads.
void split_formulas_by_species(CollisionConfig& collision) {
  std::vector<ParameterSpec>& specs = collision.parameters;
  const auto has_own = [&](physics::Parameter id, std::size_t species) {
    const ParameterSpec* spec = spec_behind(collision, id, species);
    return spec != nullptr && spec->species;
  };
  for (std::size_t before = 0; before != specs.size();) {
    before = specs.size();
    for (std::size_t k = 0; k < before; ++k) {
      if (specs[k].species || !std::holds_alternative<Derived>(specs[k].rule)) continue;
      const std::vector<physics::Parameter> read =
          parameters_in(std::get<Derived>(specs[k].rule), collision.setup);
      for (std::size_t s = 0; s < collision.setup.species.size(); ++s) {
        const auto differs = [&](physics::Parameter id) { return has_own(id, s); };
        if (has_own(specs[k].id, s) || std::none_of(read.begin(), read.end(), differs)) continue;
        ParameterSpec copy = specs[k];
        copy.name += "@" + collision.setup.species[s].name;
        copy.species = s;
        specs.push_back(std::move(copy));
      }
    }
  }
  // Where every species has its copy, the original is needed only if it has a value.
  const auto lacks_value = [&](physics::Parameter id) {
    return spec_behind(collision, id, {}) == nullptr && std::isnan(default_value(collision.setup, id));
  };
  const auto is_spare = [&](const ParameterSpec& spec) {
    if (spec.species || !std::holds_alternative<Derived>(spec.rule)) return false;
    const auto copies = std::count_if(specs.begin(), specs.end(), [&](const ParameterSpec& other) {
      return other.id == spec.id && other.species;
    });
    const std::vector<physics::Parameter> read = parameters_in(std::get<Derived>(spec.rule), collision.setup);
    return static_cast<std::size_t>(copies) == collision.setup.species.size() &&
           std::any_of(read.begin(), read.end(), lacks_value);
  };
  for (auto spare = specs.end(); (spare = std::find_if(specs.begin(), specs.end(), is_spare)) != specs.end();)
    specs.erase(spare);
}

}  // namespace

std::optional<physics::Parameter> stand_in(const physics::Setup& setup, physics::Parameter id) {
  if (static_cast<std::size_t>(id) < physics::built_in_parameters().size())
    return physics::info(id).fallback.same_as;
  const physics::Parameter base = physics::base_parameter(setup, id);
  return base == id || base == physics::Parameter::N ? std::nullopt : std::optional(base);
}

double default_value(const physics::Setup& setup, physics::Parameter id) {
  const double value = physics::with_defaults({}, setup)[id];
  const std::optional<physics::Parameter> other = stand_in(setup, id);
  return std::isnan(value) && other ? default_value(setup, *other) : value;
}

const ParameterSpec* spec_behind(const CollisionConfig& collision, physics::Parameter id,
                                 std::optional<std::size_t> species) {
  if (const ParameterSpec* spec = find_spec(collision, id, species)) return spec;
  const std::optional<physics::Parameter> other = stand_in(collision.setup, id);
  return other ? spec_behind(collision, *other, species) : nullptr;
}

numerics::Expression with_constants(const std::string& formula, const physics::Setup& setup) {
  std::map<std::string, numerics::Expression> constants;
  for (const auto& [name, value] : physics::collision_constants(setup)) constants.emplace(name, value);
  return numerics::Expression::parse(formula).with(constants);
}

std::vector<physics::Parameter> parameters_in(const Derived& rule, const physics::Setup& setup) {
  std::vector<physics::Parameter> ids;
  for (const std::string& name : rule.formula.variables())
    ids.push_back(physics::find_parameter(setup, name).value());
  return ids;
}

std::optional<Scale> parse_scale(std::string_view text) {
  static const std::map<std::string, Scale::Variable> variables = {
      {"y_b", Scale::Variable::y_b},
      {"sqrt_s", Scale::Variable::sqrt_s},
      {"ln_sqrt_s", Scale::Variable::log_sqrt_s},
      {"a", Scale::Variable::A},
      {"a_projectile", Scale::Variable::A_projectile},
      {"a_target", Scale::Variable::A_target},
      {"1", Scale::Variable::one}};
  std::string plain = data::lower_case(text);
  std::erase(plain, ' ');
  const std::size_t mark = std::min(plain.find('^'), plain.find("**"));
  const auto variable = variables.find(plain.substr(0, mark));
  if (variable == variables.end()) return std::nullopt;
  if (mark == std::string::npos) return Scale{variable->second, 1};
  const auto power = data::parse_number(plain.substr(mark + (plain[mark] == '^' ? 1 : 2)));
  if (!power || *power == 0 || std::abs(*power) > 20) return std::nullopt;
  return Scale{variable->second, *power};
}

bool read_parameters(const Node& tree, const Node& node, CollisionConfig& collision, Faults& faults) {
  std::vector<ParameterSpec>& specs = collision.parameters;
  const Node& own = node["parameters"];
  bool whole = true;
  for (const Node* level : {&tree["parameters"], &own}) {
    whole = whole && level->is_sound();
    for (const Node& rule : level->items) {
      std::optional<ParameterSpec> spec = read_spec(rule, tree, collision.setup, faults);
      whole = whole && spec.has_value();
      const bool shared = level != &own;
      if (!spec || (shared && own[rule.key].kind != Node::Kind::null)) continue;
      const bool is_own = rule["each"].number == 1 || rule.per_class != Node::PerClass::no;
      spec->shared = shared && !is_own;
      if (!shared && !is_own) spec->system = collision.system;
      specs.push_back(std::move(*spec));
    }
  }
  split_formulas_by_species(collision);
  std::sort(specs.begin(), specs.end(), [](const ParameterSpec& a, const ParameterSpec& b) {
    return std::pair(a.id, a.species) < std::pair(b.id, b.species);
  });
  return whole;
}

void warn_about_unused_parameters(const Node& tree, const Warn& warn) {
  const std::vector<Node>& collisions = tree["collisions"].items;
  for (const Node& rule : tree["parameters"].items) {
    const auto replaces = [&](const Node& collision) {
      return static_cast<bool>(collision["parameters"][rule.key]);
    };
    if (is_inherited(rule) || !std::all_of(collisions.begin(), collisions.end(), replaces)) continue;
    warn(rule.where + ": the top-level " + rule.key +
         " has no effect, since every collision has its own; set collisions.<name>.parameters." + rule.key);
  }
}

const ParameterSpec* find_spec(const CollisionConfig& collision, physics::Parameter id,
                               std::optional<std::size_t> species) {
  const ParameterSpec* found = nullptr;
  for (const ParameterSpec& spec : collision.parameters) {
    if (spec.id == id && (spec.species ? spec.species == species : found == nullptr)) found = &spec;
  }
  return found;
}

}  // namespace rapidiff::job
