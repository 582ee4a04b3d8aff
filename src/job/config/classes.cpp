#include "job/config/classes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "job/config/limits.hpp"

namespace rapidiff::job {
namespace {

std::string class_collision(const Node& entry, const Node& name) {
  return entry["name"].text + "_" + name.text;
}

void check_list(Node& list, const Node& classes, bool optional, Faults& faults) {
  const std::string what = in_quotes(list.key);
  if (classes.kind == Node::Kind::null) {
    return list.reject(
        faults, what + " is a list, but there are no 'classes' here for its entries; write a single value" +
                    (optional ? "" : ", which for a free parameter is {min: ..., max: ...}"));
  }
  if (!classes.is_sound()) {
    list.kind = Node::Kind::invalid;
    return;
  }
  if (list.items.size() != classes.items.size()) {
    return list.reject(faults,
                       fmt::format("{} has {} entries, and 'classes' at {} has {}; give one for each, or a "
                                   "single value for all",
                                   what, list.items.size(), classes.where, classes.items.size()));
  }
  for (std::size_t k = 0; k < list.items.size() && !optional; ++k) {
    if (list.items[k].kind != Node::Kind::null) continue;
    return list.reject(faults, fmt::format("{} has no value for the class {}; list one for each class", what,
                                           in_quotes(classes.items[k].text)));
  }
}

void check_lists(Node& node, const Node& classes, Faults& faults) {
  if (node.kind == Node::Kind::list && node.per_class != Node::PerClass::no)
    return check_list(node, classes, node.per_class == Node::PerClass::or_null, faults);
  for (Node& item : node.items) check_lists(item, classes, faults);
}

void refuse_repeats(Node& classes, Faults& faults) {
  std::set<std::string> names;
  for (const Node& name : classes.items) {
    if (name && !names.insert(name.text).second)
      return classes.reject(faults, "'classes' lists " + in_quotes(name.text) + " twice; keep only one");
  }
}

/// The value as class `k` has it.
Node of_class(const Node& node, const Node& classes, std::size_t k) {
  if (node.kind == Node::Kind::list && node.per_class != Node::PerClass::no) {
    Node own = node.items[k];
    own.key = node.key;
    own.per_class = node.per_class;
    return own;
  }
  if (node.items.empty()) return node;
  Node own{.kind = node.kind,
           .key = node.key,
           .where = node.where,
           .origin = node.origin,
           .incomplete = node.incomplete};
  for (const Node& item : node.items) {
    if (&item != &classes) own.items.push_back(of_class(item, classes, k));
  }
  return own;
}

Node class_of(const Node& entry, std::size_t k) {
  const Node& name = entry["classes"].items[k];
  Node collision = of_class(entry, entry["classes"], k);
  collision.find("name")->text = class_collision(entry, name);
  collision.items.push_back({.kind = Node::Kind::scalar, .key = "system", .text = entry["name"].text});
  collision.items.push_back({.kind = Node::Kind::scalar, .key = "class", .text = name.text});
  if (Node* sets = collision.find("data")) {
    const auto is_left_out = [](const Node& member) { return member.kind == Node::Kind::null; };
    std::erase_if(sets->items, [&](const Node& set) {
      return std::any_of(set.items.begin(), set.items.end(), is_left_out);
    });
  }
  return collision;
}

}  // namespace

Type per_class(const Type& item, bool optional) {
  return {item.manual + "; per class", [item, optional](Node& node, const std::string& what, Faults& faults) {
            if (node.kind != Node::Kind::list) return item.check(node, what, faults);
            node.per_class = optional ? Node::PerClass::or_null : Node::PerClass::yes;
            for (Node& entry : node.items) {
              if (entry.kind != Node::Kind::null) item.check(entry, what, faults);
            }
          }};
}

Type properties_type() {
  return {"name: number; per class", [](Node& node, const std::string& what, Faults& faults) {
            if (node.kind == Node::Kind::null) node.kind = Node::Kind::map;
            if (node.kind != Node::Kind::map)
              return node.reject(faults, what + " must hold 'name: value' pairs, such as 'N_part: 383'");
            if (node.items.size() > limits::properties)
              return node.reject(faults, fmt::format("{} has more than {} names", what, limits::properties));
            for (Node& property : node.items) {
              if (&node[property.key] != &property) {
                property.reject(faults, what + " repeats " + in_quotes(property.key) + "; keep only one");
              } else {
                per_class(types::number()).check(property, in_quotes(property.key) + " in " + what, faults);
              }
            }
          }};
}

void check_classes(Node& tree, Faults& faults) {
  if (Node* shared = tree.find("parameters")) check_lists(*shared, {}, faults);
  Node* entries = tree.find("collisions");
  if (entries == nullptr) return;
  std::size_t count = 0;
  for (Node& entry : entries->items) {
    if (Node* classes = entry.find("classes")) refuse_repeats(*classes, faults);
    check_lists(entry, entry["classes"], faults);
    count += std::max<std::size_t>(entry["classes"].items.size(), 1);
  }
  if (count > limits::list_items) {
    entries->reject(faults, fmt::format("with their classes there are {} collisions; the limit is {}", count,
                                        limits::list_items));
  }
}

Node written_out_collisions(const Node& tree) {
  Node list{.kind = tree["collisions"].kind, .key = "collisions", .where = tree["collisions"].where};
  for (const Node& entry : tree["collisions"].items) {
    const Node& classes = entry["classes"];
    if (classes && classes.is_sound()) {
      for (std::size_t k = 0; k < classes.items.size(); ++k) list.items.push_back(class_of(entry, k));
      continue;
    }
    Node& collision = list.items.emplace_back(entry);
    if (classes.is_sound()) continue;
    // Faulty classes have no names, so the ties and tables that go by them are not reported as well.
    collision.find("name")->kind = Node::Kind::invalid;
    std::erase_if(collision.items, [](const Node& member) { return member.key == "data"; });
  }
  return list;
}

const Node* entry_with(const Node& entries, const std::string& collision) {
  for (const Node& entry : entries.items) {
    const std::vector<Node>& classes = entry["classes"].items;
    const auto is_it = [&](const Node& name) { return class_collision(entry, name) == collision; };
    if (entry["name"].text == collision || std::any_of(classes.begin(), classes.end(), is_it)) return &entry;
  }
  return nullptr;
}

}  // namespace rapidiff::job
