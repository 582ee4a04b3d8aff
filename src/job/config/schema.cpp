#include "job/config/schema.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "job/config/limits.hpp"
#include "rapidiff/data/text.hpp"

namespace rapidiff::job {
namespace {

/// For each key the member that sets it, or null. Reports the members that are unknown or repeated.
std::vector<Node*> match_members(const std::vector<Key>& keys, Node& map, const std::string& what,
                                 std::set<std::string>& suggested, Faults& faults) {
  std::vector<std::string> names;
  names.reserve(keys.size());
  for (const Key& key : keys) names.push_back(key.name);
  std::vector<Node*> members(keys.size());
  for (Node& member : map.items) {
    const std::string typed = data::lower_case(member.key);
    const auto name = std::find_if(names.begin(), names.end(), [&](const std::string& known) {
      return data::lower_case(known) == typed;
    });
    if (name == names.end()) {
      faults.add(member.where, unknown_key("key", member, what, names));
      map.incomplete = true;
      if (const std::string* closest = closest_name(member.key, names)) suggested.insert(*closest);
    } else if (Node*& first = members[name - names.begin()]; first != nullptr) {
      faults.add(member.where, fmt::format("repeated key '{}' in {}; it is first set at {}, so keep only one",
                                           *name, what, first->where));
    } else {
      first = &member;
    }
  }
  return members;
}

}  // namespace

std::string unknown_key(const std::string& noun, const Node& member, const std::string& what,
                        const std::vector<std::string>& known) {
  const std::string fault = fmt::format("unknown {} {} in {}", noun, in_quotes(member.key), what);
  if (member.kind == Node::Kind::null && member.key.find_first_of("0123456789") == 0) {
    return fault + "; between { } a comma ends a value, so write numbers with a decimal point and no comma";
  }
  if (member.kind == Node::Kind::null && member.key.find_first_of(":=") != std::string::npos) {
    return fault + "; write 'key: value', with a space after the colon";
  }
  return fault + suggestion(member.key, known);
}

void check_section(const std::vector<Key>& keys, Node& node, const std::string& what, Faults& faults) {
  if (node.kind == Node::Kind::null) node.kind = Node::Kind::map;
  if (node.kind != Node::Kind::map) {
    return node.reject(
        faults, fmt::format("{} must hold 'key: value' pairs, such as '{}: ...'", what, keys.front().name));
  }
  std::set<std::string> suggested;
  const std::vector<Node*> members = match_members(keys, node, what, suggested, faults);
  std::vector<Node> checked;
  for (std::size_t k = 0; k < keys.size(); ++k) {
    const Key& key = keys[k];
    if (members[k] != nullptr) {
      checked.push_back(std::move(*members[k]));
    } else if (key.fallback == required) {
      // A misspelt key has been reported, and is not missing as well.
      if (!suggested.contains(key.name)) {
        faults.add(node.where, fmt::format("{} lacks the key '{}' ({})", what, key.name, key.type.manual));
      }
      checked.push_back({.kind = Node::Kind::invalid, .key = key.name, .where = node.where});
      continue;
    } else if (key.fallback != no_default) {
      checked.emplace_back(read_value(key.fallback, node.where)).set_origin(Node::Origin::fallback);
    } else {
      continue;
    }
    checked.back().key = key.name;
    checked.back().owner = what;
    key.type.check(checked.back(), fmt::format("'{}' of {}", key.name, what), faults);
  }
  node.items = std::move(checked);
}

namespace types {

Type list_of(const Type& item, std::size_t min_size) {
  return {"list of: " + item.manual, [item, min_size](Node& node, const std::string& what, Faults& faults) {
            if (node.kind == Node::Kind::scalar || node.kind == Node::Kind::map) {
              Node only = node;
              only.key.clear();
              node.items = {std::move(only)};
            }
            node.kind = Node::Kind::list;
            if (node.items.size() < min_size)
              return node.reject(faults, what + " is empty; list at least one");
            if (node.items.size() > limits::list_items) {
              return node.reject(faults, fmt::format("{} has {} entries; the limit is {}", what,
                                                     node.items.size(), limits::list_items));
            }
            for (Node& entry : node.items) item.check(entry, what, faults);
          }};
}

Type section(const Section& section) {
  return {section.title + " keys", [&section](Node& node, const std::string& /*what*/, Faults& faults) {
            const Node* name = node.find("name");
            const bool named = name != nullptr && name->kind == Node::Kind::scalar;
            check_section(section.keys, node, section.title + (named ? " " + in_quotes(name->text) : ""),
                          faults);
          }};
}

}  // namespace types
}  // namespace rapidiff::job
