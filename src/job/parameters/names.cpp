#include "job/parameters/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <functional>

#include "job/config/ingredients.hpp"
#include "job/config/inherit.hpp"
#include "job/parameters/constants.hpp"
#include "rapidiff/data/text.hpp"

namespace rapidiff::job {
namespace {

const std::vector<std::string> transverse_names{"pT", "mT", "h"};

std::vector<std::string> constant_names() {
  std::vector<std::string> names;
  for (const auto& constant : physics::collision_constants({})) names.push_back(constant.first);
  return names;
}

/// The built-in parameter that is spelt so in some letter case.
std::optional<std::string> built_in_like(const std::string& key) {
  for (const physics::ParameterInfo& parameter : physics::built_in_parameters()) {
    if (data::lower_case(parameter.name) == data::lower_case(key)) return std::string(parameter.name);
  }
  return {};
}

/// Refuses the first name of a formula that is not among `known`.
void check_mentions(Node& formula, const std::string& noun, const std::vector<std::string>& known,
                    const std::vector<std::string>& strays, const Names& names, Faults& faults) {
  for (const numerics::Mention& mention : numerics::mentions(formula.text)) {
    if (std::count(known.begin(), known.end(), mention.name) > 0) continue;
    const std::string* closest = closest_name(mention.name, strays);
    if (closest == nullptr) closest = closest_name(mention.name, known);
    const std::string cause =
        names.is_reserved(mention.name)
            ? fmt::format("{} cannot depend on '{}'; see the variables of each formula in docs/your-model.md",
                          noun, mention.name)
            : fmt::format("unknown name {} in {}; {}add it to 'parameters' or 'properties'",
                          in_quotes(mention.name), noun,
                          closest == nullptr ? "" : "did you mean '" + *closest + "'? If not, ");
    formula.where = formula.place_of(mention.offset);
    if (is_inherited(formula)) {
      return formula.reject(faults,
                            fmt::format("{} needs '{}', and the fit has no value of it for these classes or "
                                        "nuclei; add it to 'properties'",
                                        noun, mention.name));
    }
    return formula.reject(faults, cause);
  }
}

void check_source_name(Node& name, const Names& names, Faults& faults) {
  if (!is_identifier(name.text)) {
    return name.reject(faults, fmt::format("the source {} starts the names of its parameters, so it can have "
                                           "only letters, digits and '_', and no digit first",
                                           in_quotes(name.text)));
  }
  const std::string lower = data::lower_case(name.text);
  if (lower == "gg" || lower == "qg" || lower == "gq")
    return name.reject(
        faults, fmt::format("{} is the name of one of our sources; choose another", in_quotes(name.text)));
  for (const std::string& other : names.sources()) {
    if (!name.text.starts_with(other + "_")) continue;
    const std::string rest = name.text.substr(other.size() + 1);
    const auto continues_it = [&](const std::string& each) { return (each + "_").starts_with(rest + "_"); };
    if (std::none_of(names.sources().begin(), names.sources().end(), continues_it) &&
        std::none_of(names.in_formulas().begin(), names.in_formulas().end(), continues_it)) {
      continue;
    }
    return name.reject(
        faults,
        fmt::format("the parameters of the source {} could be taken for those of {}; choose another name",
                    in_quotes(name.text), in_quotes(other)));
  }
  std::vector<std::string> ours = constant_names();
  for (const physics::ParameterInfo& parameter : physics::built_in_parameters())
    ours.emplace_back(parameter.name);
  for (const std::string& taken : ours) {
    if (!data::lower_case(taken).starts_with(lower + "_")) continue;
    const std::string rest = taken.substr(lower.size() + 1);
    if (!built_in_like(rest) && !names.in_formulas().contains(rest)) continue;
    return name.reject(
        faults,
        fmt::format("the source {} would have the parameter '{}', which is one of ours; choose another name",
                    in_quotes(name.text), taken));
  }
}

}  // namespace

std::set<std::string> given_names(const Node& tree) {
  std::set<std::string> names;
  for (const Node& rule : tree["parameters"].items) names.insert(stem_of(rule));
  for (const Node& collision : tree["collisions"].items) {
    for (const Node& rule : collision["parameters"].items) names.insert(stem_of(rule));
  }
  return names;
}

const std::set<std::string>& words_of_formulas() {
  static const std::set<std::string> words = [] {
    std::set<std::string> all;
    for (const auto& list : {constant_names(), transverse_names, {"y", "m"}, numerics::formula_words()})
      all.insert(list.begin(), list.end());
    return all;
  }();
  return words;
}

bool is_identifier(const std::string& text) {
  const auto is_letter = [](unsigned char c) { return c < 0x80 && (std::isalnum(c) != 0 || c == '_'); };
  return !text.empty() && std::all_of(text.begin(), text.end(), is_letter) && std::isdigit(text.front()) == 0;
}

std::vector<Node*> parameter_maps(Node& tree) {
  std::vector<Node*> maps;
  const auto add_that_of = [&](Node& owner) {
    Node* map = owner.find("parameters");
    if (map != nullptr && map->kind == Node::Kind::map) maps.push_back(map);
  };
  add_that_of(tree);
  if (Node* collisions = tree.find("collisions"))
    std::for_each(collisions->items.begin(), collisions->items.end(), add_that_of);
  return maps;
}

Names::Names(const Node& given) : reserved_(words_of_formulas()) {
  reserved_.merge(property_names(given));
  for (const Node& source : given["model"]["sources"].items) sources_.push_back(source["name"].text);
  const auto add_those_of = [&](const std::string& text) {
    try {
      for (numerics::Mention& mention : numerics::mentions(text)) {
        if (!is_reserved(mention.name)) in_formulas_.insert(std::move(mention.name));
      }
    } catch (const numerics::SyntaxError&) {
      broken_ += text + '\n';
    }
  };
  const std::function<void(const Node&)> note_rejected = [&](const Node& node) {
    if (node.kind == Node::Kind::invalid) broken_ += node.text + '\n';
    std::for_each(node.items.begin(), node.items.end(), note_rejected);
  };
  note_rejected(given["model"]);
  Node tree = given;
  for (const IngredientFormula& formula : ingredient_formulas(tree)) add_those_of(formula.node->text);
  for (Node* map : parameter_maps(tree)) {
    for (Node& member : map->items) {
      for (const Node& rule : rules_in(member)) {
        const bool is_value = rule.kind != Node::Kind::scalar || is_quantity(rule.text, "") ||
                              data::lower_case(rule.text) == "y_b";
        if (!is_value) add_those_of(rule.text);
      }
    }
  }
  const std::set<std::string> keys = given_names(tree);
  for (const std::string& name : in_formulas_) {
    const auto gives_it = [&](const std::string& key) { return key == name || key.ends_with("_" + name); };
    const auto has_it = [&](const std::string& source) { return name.starts_with(source + "_"); };
    if (!physics::find_parameter(name) && std::none_of(keys.begin(), keys.end(), gives_it) &&
        std::none_of(sources_.begin(), sources_.end(), has_it)) {
      undefined_.push_back(name);
    }
  }
}

bool Names::resembles_undefined_name(const std::string& key) const {
  return closest_name(key, undefined_) != nullptr;
}

bool Names::is_in_broken_formula(const std::string& key) const {
  return !key.empty() && broken_.find(key) != std::string::npos;
}

bool Names::is_parameter(const std::string& name) const {
  return physics::find_parameter(name) || in_formulas_.contains(name);
}

std::optional<std::string> Names::meaning_of_key(const std::string& key) const {
  if (is_parameter(key)) return key;
  if (std::optional<std::string> ours = built_in_like(key)) return ours;
  // Of two sources whose names differ only in case, the one that is spelt so comes first.
  for (const bool exact : {true, false}) {
    for (const std::string& source : sources_) {
      const std::string prefix = source + "_";
      if (exact ? !key.starts_with(prefix) : !data::lower_case(key).starts_with(data::lower_case(prefix)))
        continue;
      const std::string rest = key.substr(prefix.size());
      const std::optional<std::string> base = is_parameter(rest) ? rest : built_in_like(rest);
      if (base && !base->starts_with("qg_")) return prefix + *base;
    }
  }
  return {};
}

std::vector<std::string> Names::suggested_keys() const {
  std::vector<std::string> keys(in_formulas_.begin(), in_formulas_.end());
  std::erase_if(keys, [](const std::string& name) { return physics::find_parameter(name).has_value(); });
  for (const physics::ParameterInfo& parameter : physics::built_in_parameters())
    keys.emplace_back(parameter.name);
  const std::size_t plain = keys.size();
  for (const std::string& source : sources_) {
    for (std::size_t k = 0; k < plain; ++k) keys.push_back(source + "_" + keys[k]);
  }
  return keys;
}

// In alphabetical order, so that the seeded starts do not depend on how the config is laid out.
physics::Setup model_outline(const Node& tree) {
  const Names names(tree);
  const std::set<std::string> given = given_names(tree);
  std::set<std::string> own = given;
  physics::Setup outline;
  for (const std::string& source : names.sources()) {
    outline.sources.push_back({source});
    for (const std::string& name : names.in_formulas()) {
      // A formula's name may have a value for a source only, or be a source's and have the plain one.
      const std::string rest = name.substr(std::min(source.size() + 1, name.size()));
      const bool has_plain =
          name.starts_with(source + "_") && (physics::find_parameter(rest) || given.contains(rest));
      if (has_plain || given.contains(fmt::format("{}_{}", source, name))) own.insert(name);
    }
  }
  std::copy_if(own.begin(), own.end(), std::back_inserter(outline.own_parameters),
               [](const std::string& name) { return !physics::find_parameter(name); });
  return outline;
}

void check_names(Node& tree, const physics::Setup& outline, const std::vector<std::string>& strays,
                 Faults& faults) {
  const Names names(tree);
  std::vector<std::string> for_parameters = constant_names();
  for (const std::string& property : property_names(tree)) for_parameters.push_back(property);
  for (const physics::ParameterInfo& parameter : physics::all_parameters(outline))
    for_parameters.emplace_back(parameter.name);
  for (Node* map : parameter_maps(tree)) {
    for (Node& member : map->items) {
      for (Node& rule : rules_in(member)) {
        if (is_formula(rule))
          check_mentions(rule, "the formula of " + member.key, for_parameters, strays, names, faults);
      }
    }
  }
  for (const auto& [formula, noun, has_y, has_pT] : ingredient_formulas(tree)) {
    std::vector<std::string> known{"m"};
    if (has_y) known.emplace_back("y");
    if (has_pT) known.insert(known.end(), transverse_names.begin(), transverse_names.end());
    known.insert(known.end(), for_parameters.begin(), for_parameters.end());
    check_mentions(*formula, noun, known, strays, names, faults);
  }
  Node* model = tree.find("model");
  Node* sources = model == nullptr ? nullptr : model->find("sources");
  for (std::size_t k = 0; sources != nullptr && k < sources->items.size(); ++k) {
    Node* name = sources->items[k].find("name");
    if (name != nullptr && *name) check_source_name(*name, names, faults);
  }
}

}  // namespace rapidiff::job
