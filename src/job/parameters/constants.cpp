#include "job/parameters/constants.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "job/config/classes.hpp"
#include "job/config/parse.hpp"
#include "job/parameters/names.hpp"

namespace rapidiff::job {
namespace {

/// A property is archived as an attribute of its collision, beside these.
const std::set<std::string> collision_attributes{"M",
                                                 "aic",
                                                 "asymptotic",
                                                 "bins",
                                                 "chi2",
                                                 "chi2_priors",
                                                 "class",
                                                 "free",
                                                 "index",
                                                 "ingredients",
                                                 "label",
                                                 "method",
                                                 "ndf",
                                                 "p_value",
                                                 "priors",
                                                 "system",
                                                 "properties",
                                                 "species",
                                                 "species_labels",
                                                 "tolerance",
                                                 "y_shift",
                                                 "further_sources",
                                                 "source_labels"};

bool has_unequal_nuclei(const Node& entry) { return entry["A"].kind == Node::Kind::list; }

std::string no_single_A(const std::string& what, const Node& entry) {
  return fmt::format("{} uses A, but collision '{}' has unequal nuclei; write A_projectile or A_target", what,
                     entry["name"].text);
}

void check_formula_in(const Node& entry, const std::set<std::string>& properties, Node& formula,
                      const std::string& noun, Faults& faults) {
  if (!formula) return;
  for (const numerics::Mention& mention : numerics::mentions(formula.text)) {
    const bool lacks_it = properties.contains(mention.name) && entry["properties"][mention.name].key.empty();
    if (!lacks_it && !(mention.name == "A" && has_unequal_nuclei(entry))) continue;
    formula.where = formula.place_of(mention.offset);
    return formula.reject(
        faults, lacks_it
                    ? fmt::format("{} needs '{}', which collision '{}' lacks; add it to its 'properties'",
                                  noun, mention.name, entry["name"].text)
                    : no_single_A(noun, entry));
  }
}

void check_scale_in(const Node& entry, const Node& entries, Node& rule, const std::string& name,
                    Faults& faults) {
  if (!rule["scale"] || parse_scale(rule["scale"].text).value().variable != Scale::Variable::A) return;
  std::vector<const Node*> readers{&entry};
  for (const Node& source : rule["from"].items) readers.push_back(entry_with(entries, source.text));
  for (const Node* reader : readers) {
    if (reader != nullptr && has_unequal_nuclei(*reader))
      return rule.reject(faults, no_single_A("the scale of " + name, *reader));
  }
}

/// Why a property cannot have this name; empty if it can.
std::string objection_to(const std::string& name, const std::set<std::string>& parameters) {
  if (!is_identifier(name)) return "can have only letters, digits and '_', and no digit first";
  if (physics::find_parameter(name) || parameters.contains(name)) return "has the name of a parameter";
  if (words_of_formulas().contains(name)) return "has a name with a meaning of its own in formulas";
  return collision_attributes.contains(name) ? "has a name that the archive uses for something else" : "";
}

}  // namespace

std::set<std::string> property_names(const Node& tree) {
  std::set<std::string> names;
  for (const Node& entry : tree["collisions"].items) {
    for (const Node& property : entry["properties"].items) names.insert(property.key);
  }
  return names;
}

void check_property_names(Node& tree, Faults& faults) {
  const std::set<std::string> parameters = given_names(tree);
  Node* entries = tree.find("collisions");
  for (std::size_t k = 0; entries != nullptr && k < entries->items.size(); ++k) {
    Node* properties = entries->items[k].find("properties");
    if (properties == nullptr) continue;
    const std::size_t refused = std::erase_if(properties->items, [&](const Node& property) {
      const std::string objection = objection_to(property.key, parameters);
      if (!objection.empty())
        faults.add(property.where,
                   fmt::format("the property {} {}; rename it", in_quotes(property.key), objection));
      return !objection.empty();
    });
    properties->incomplete = refused > 0;
  }
}

void check_constants(Node& tree, Faults& faults) {
  const std::set<std::string> properties = property_names(tree);
  Node* entries = tree.find("collisions");
  if (entries == nullptr) return;
  const std::vector<IngredientFormula> formulas = ingredient_formulas(tree);
  for (Node& entry : entries->items) {
    for (const IngredientFormula& formula : formulas)
      check_formula_in(entry, properties, *formula.node, formula.noun, faults);
    Node* own = entry.find("parameters");
    for (Node* map : {tree.find("parameters"), own}) {
      for (std::size_t k = 0; map != nullptr && k < map->items.size(); ++k) {
        Node& member = map->items[k];
        if (map != own && !entry["parameters"][member.key].key.empty()) continue;
        for (Node& rule : rules_in(member)) {
          if (is_formula(rule))
            check_formula_in(entry, properties, rule, "the formula of " + member.key, faults);
          check_scale_in(entry, *entries, rule, member.key, faults);
        }
      }
    }
  }
}

}  // namespace rapidiff::job
