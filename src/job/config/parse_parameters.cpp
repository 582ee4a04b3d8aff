#include <algorithm>
#include <map>

#include "job/config/inherit.hpp"
#include "job/config/parse.hpp"
#include "rapidiff/data/text.hpp"

namespace rapidiff::job {
namespace {

template <class Rule>
Rule read_fixed_or_free(const Node& node) {
  if (node.kind == Node::Kind::scalar) return Fixed{node.number};
  Free free{node["min"].number, node["max"].number};
  if (node["start"]) free.start = node["start"].number;
  if (const Node& prior = node["prior"]) free.prior = Prior{prior["mean"].number, prior["sigma"].number};
  return free;
}

std::optional<Tie> read_tie(const Node& node, const Node& collisions, Faults& faults) {
  Tie tie;
  if (node["scale"]) tie.scale = parse_scale(node["scale"].text).value_or(Scale{});
  for (const Node& name : node["from"].items) {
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

std::optional<ParameterSpec> read_spec(const Node& node, const Node& tree, Faults& faults) {
  if (!node.is_sound()) return std::nullopt;
  ParameterSpec spec;
  spec.name = node.key;
  spec.where = node.where;
  spec.archived = node.origin == Node::Origin::archive || is_inherited(node);
  const std::size_t at = node.key.find('@');
  spec.id = physics::find_parameter(node.key.substr(0, at)).value();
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
  } else {
    spec.rule = read_fixed_or_free<decltype(spec.rule)>(node);
  }
  return spec;
}

}  // namespace

std::optional<Scale> parse_scale(std::string_view text) {
  static const std::map<std::string, Scale::Variable> variables = {{"y_b", Scale::Variable::y_b},
                                                                   {"sqrt_s", Scale::Variable::sqrt_s},
                                                                   {"ln_sqrt_s", Scale::Variable::log_sqrt_s},
                                                                   {"a", Scale::Variable::A},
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

bool read_parameters(const Node& tree, const Node& collision, std::vector<ParameterSpec>& specs,
                     Faults& faults) {
  const Node& own = collision["parameters"];
  bool whole = true;
  for (const Node* level : {&tree["parameters"], &own}) {
    whole = whole && level->is_sound();
    for (const Node& node : level->items) {
      std::optional<ParameterSpec> spec = read_spec(node, tree, faults);
      whole = whole && spec.has_value();
      const bool shared = level != &own;
      if (!spec || (shared && own[node.key].kind != Node::Kind::null)) continue;
      spec->shared = shared;
      specs.push_back(std::move(*spec));
    }
  }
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
    if (spec.id == id && (!spec.species || spec.species == species)) found = &spec;
  }
  return found;
}

}  // namespace rapidiff::job
