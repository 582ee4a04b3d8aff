#include "job/config/inherit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "job/config/classes.hpp"
#include "job/parameters/names.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"

namespace rapidiff::job {
namespace {

/// What is no map is left for the checks to refuse.
void copy_if_absent(Node& map, const Node& member) {
  if (map.kind == Node::Kind::null) map.kind = Node::Kind::map;
  if (member && map.kind == Node::Kind::map && map.find(member.key) == nullptr) map.items.push_back(member);
}

/// The parameters of the top level or of a collision, which are created where they are absent.
Node& parameters_of(Node& map) {
  copy_if_absent(map, {.kind = Node::Kind::map, .key = "parameters", .where = map.where});
  return *map.find("parameters");
}

/// Which spellings name one parameter is settled later, by rank.
void copy_parameters(const Node& from, Node& map) {
  for (Node rule : from.items) {
    Node& parameters = parameters_of(map);
    if (parameters.kind == Node::Kind::null) parameters.kind = Node::Kind::map;
    rule.rank = std::numeric_limits<int>::min() / 2;
    if (parameters.kind == Node::Kind::map && parameters[rule.key].key.empty())
      parameters.items.push_back(rule);
  }
}

/// The list of collisions, or null.
Node* collisions_of(Node& tree) {
  Node* list = tree.find("collisions");
  if (list != nullptr && list->kind == Node::Kind::map) {
    Node only = *list;
    only.key.clear();
    list->kind = Node::Kind::list;
    list->items = {std::move(only)};
  }
  return list != nullptr && list->kind == Node::Kind::list ? list : nullptr;
}

std::string name_of(Node& collision) {
  const Node* name = collision.find("name");
  return name == nullptr ? "" : name->text;
}

/// Of the projectile and the target; a value that is no number is left for the checks to refuse.
std::pair<std::optional<double>, std::optional<double>> mass_numbers(const Node& A) {
  return {data::parse_number((A.items.empty() ? A : A.items.front()).text),
          data::parse_number((A.items.empty() ? A : A.items.back()).text)};
}

/// The names of an entry's classes, as the user may have written them.
std::vector<std::string> class_names(Node& entry) {
  std::vector<std::string> names;
  if (Node* classes = entry.find("classes")) {
    for (const Node& name : rules_in(*classes)) names.push_back(name.text);
  }
  return names;
}

/// An earlier entry's parameters or properties, with each list following `classes`, or reduced to its only
/// entry where `as_one`. A class that the fit did not have gets null.
Node for_classes(Node map, const Node& known, const std::vector<std::string>& classes, bool as_one) {
  for (Node& member : map.items) {
    if (member.kind != Node::Kind::list || member.items.size() != known.items.size()) continue;
    std::vector<Node> values;
    for (const std::string& name : classes) {
      const auto found = std::ranges::find(known.items, name, &Node::text);
      values.push_back(found == known.items.end() ? Node{} : member.items[found - known.items.begin()]);
    }
    member.items = values;
    if (!as_one || !values.front()) continue;
    values.front().key = member.key;
    member = values.front();
  }
  return map;
}

/// `before` is the fit's entry of the same name, or the one that has the collision as a class.
void fill_collision(Node& collision, const Node& before) {
  for (const char* key : {"sqrt_s", "A"}) copy_if_absent(collision, before[key]);
  const std::string name = name_of(collision);
  const Node* A = collision.find("A");
  const bool same_nuclei = A != nullptr && mass_numbers(*A) == mass_numbers(before["A"]);
  const Node& y_shift = before["y_shift"];
  if (!same_nuclei && collision.find("y_shift") == nullptr &&
      data::parse_number(y_shift.text).value_or(0) != 0) {
    throw data::InputError(
        fmt::format("{}: collision '{}' has other nuclei than in the fit, whose y_shift of {} may not apply "
                    "to them; give its own 'y_shift'",
                    collision.where, name, y_shift.text));
  }
  copy_if_absent(collision, y_shift);
  const bool is_class = name != before["name"].text;
  // Single properties without classes describe one new collision.
  const Node* own = collision.find("properties");
  const auto is_list = [](const Node& property) { return property.kind == Node::Kind::list; };
  if (!is_class && (own == nullptr || std::ranges::any_of(own->items, is_list)))
    copy_if_absent(collision, before["classes"]);
  const std::vector<std::string> classes =
      is_class ? std::vector{name.substr(before["name"].text.size() + 1)} : class_names(collision);
  copy_parameters(for_classes(before["parameters"], before["classes"], classes, is_class), collision);

  // The fit's properties are those of its nuclei.
  if (!same_nuclei) return;
  for (const Node& property : for_classes(before["properties"], before["classes"], classes, is_class).items) {
    const auto is_known = [](const Node& value) { return static_cast<bool>(value); };
    if (property.kind == Node::Kind::list &&
        (classes.empty() || !std::ranges::all_of(property.items, is_known)))
      continue;
    copy_if_absent(collision, {.kind = Node::Kind::map, .key = "properties", .where = collision.where});
    copy_if_absent(*collision.find("properties"), property);
  }
}

void list_tie_sources(Node& map, std::vector<std::string>& names) {
  Node* parameters = map.find("parameters");
  if (parameters == nullptr) return;
  for (Node& member : parameters->items) {
    for (Node& rule : rules_in(member)) {
      const Node* from = rule.find("from");
      if (from == nullptr) continue;
      names.push_back(from->text);
      for (const Node& source : from->items) names.push_back(source.text);
    }
  }
}

}  // namespace

Node read_earlier_config(const std::string& text) {
  if (text.empty()) return {};
  Node tree = read_tree(text, "the fit's config");
  tree.set_origin(Node::Origin::earlier_fit);
  return tree;
}

bool is_inherited(const Node& node) { return node.origin == Node::Origin::earlier_fit; }

void fill_gaps(Node& tree, const Node& earlier) {
  if (!earlier) return;
  for (const char* key : {"model", "solver"}) {
    copy_if_absent(tree, earlier[key]);
    Node* section = tree.find(key);
    // Another method has no use for the fit's degree or tolerance.
    const Node* method = section == nullptr ? nullptr : section->find("method");
    if (section == nullptr || (method != nullptr && method->text != earlier[key]["method"].text)) continue;
    for (const Node& member : earlier[key].items) copy_if_absent(*section, member);
  }
  copy_parameters(earlier["parameters"], tree);
  Node* collisions = collisions_of(tree);
  if (collisions == nullptr) return;
  for (Node& collision : collisions->items) {
    if (const Node* before = entry_with(earlier["collisions"], name_of(collision)))
      fill_collision(collision, *before);
  }
}

void yield_to_top_level(Node& tree) {
  Node* collisions = collisions_of(tree);
  Node* for_all = tree.find("parameters");
  if (collisions == nullptr || for_all == nullptr) return;
  for (Node& collision : collisions->items) {
    Node* own = collision.find("parameters");
    if (own == nullptr) continue;
    std::erase_if(own->items, [&](const Node& rule) {
      const Node& rival = (*for_all)[rule.key];
      return is_inherited(rule) && !rival.key.empty() && !is_inherited(rival);
    });
  }
}

void add_tie_sources(Node& tree, const Node& earlier) {
  Node* collisions = earlier ? collisions_of(tree) : nullptr;
  if (collisions == nullptr) return;
  std::set<std::string> present;
  std::vector<std::string> sources;
  list_tie_sources(tree, sources);
  for (Node& collision : collisions->items) {
    present.insert(name_of(collision));
    for (const std::string& name : class_names(collision)) present.insert(name_of(collision) + "_" + name);
    list_tie_sources(collision, sources);
  }
  for (std::size_t next = 0; next < sources.size(); ++next) {
    const Node* source = entry_with(earlier["collisions"], sources[next]);
    if (source == nullptr || !present.insert(sources[next]).second) continue;
    Node& added = collisions->items.emplace_back(*source);
    std::erase_if(added.items,
                  [](const Node& member) { return member.key != "name" && member.key != "label"; });
    added.find("name")->text = sources[next];
    fill_collision(added, *source);
    list_tie_sources(added, sources);
  }
}

}  // namespace rapidiff::job
