#include <algorithm>

#include "job/config/node.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"

namespace rapidiff::job {
namespace {

bool is_first_step(std::string_view path, std::string_view step) {
  return !step.empty() && path.starts_with(step) && (path.size() == step.size() || path[step.size()] == '.');
}

/// The child that `path` enters, which is created in a map, and the length of its part of the path.
std::pair<Node*, std::size_t> enter(Node& parent, std::string_view path, const std::string& where,
                                    bool is_whole_key) {
  const std::string_view step = is_whole_key ? path : path.substr(0, path.find('.'));
  if (parent.kind != Node::Kind::list) {
    if (parent.kind != Node::Kind::map) parent = {.kind = Node::Kind::map, .key = parent.key, .where = where};
    Node* member = parent.find(step);
    if (member == nullptr)
      member = &parent.items.emplace_back(Node{.key = std::string(step), .where = where});
    return {member, step.size()};
  }
  // A name may hold dots, as AuAu19.6 does, so the longest one that fits is taken.
  std::pair<Node*, std::size_t> best{nullptr, 0};
  std::vector<std::string> names;
  for (Node& item : parent.items) {
    const Node* name = item.find("name");
    if (name == nullptr) continue;
    names.push_back(name->text);
    if (is_first_step(path, name->text) && name->text.size() > best.second) best = {&item, name->text.size()};
  }
  if (best.first != nullptr) return best;
  for (std::size_t i = 0; i < parent.items.size(); ++i) {
    if (step == std::to_string(i + 1)) return {&parent.items[i], step.size()};
  }
  throw data::InputError(where + ": " + in_quotes(parent.key) + " has no entry " + in_quotes(step) +
                         (names.empty() ? "; entries count from 1" : suggestion(step, names)));
}

const Node& member_like(const Node& map, const std::string& key) {
  const auto member = std::find_if(map.items.begin(), map.items.end(), [&](const Node& item) {
    return data::lower_case(item.key) == data::lower_case(key);
  });
  return map[member == map.items.end() ? key : member->key];
}

void set_place(Node& node, const std::string& where) {
  node.where = where;
  for (Node& item : node.items) set_place(item, where);
}

/// Returns false for a null that finds no key to remove. The keys of `scan` are whole paths.
bool assign(Node& parent, const Node& defaults, std::string_view path, Node value, bool in_scan = false) {
  // Whether `n` is N or the user's own parameter is known only once all formulas are.
  if (data::lower_case(parent.key) == "parameters" && parent.kind == Node::Kind::map && value &&
      path.find('.') == std::string_view::npos) {
    std::erase_if(parent.items, [&](const Node& member) { return member.key == path; });
    for (const Node& member : parent.items) value.rank = std::max(value.rank, member.rank + 1);
    value.key = path;
    parent.items.push_back(std::move(value));
    return true;
  }
  const auto [child, used] = enter(parent, path, value.where, in_scan && !parent.key.empty());
  if (used < path.size()) {
    const Node& fallback = member_like(defaults, child->key);
    if (child->kind == Node::Kind::null && fallback.kind == Node::Kind::list) {
      *child = fallback;
      child->set_origin(Node::Origin::user);
      set_place(*child, value.where);
    }
    return assign(*child, fallback, path.substr(used + 1), std::move(value), in_scan);
  }
  // In these lists, null is the entry of a class without the data set.
  const bool keeps_null = parent.kind == Node::Kind::list && (parent.key == "file" || parent.key == "table");
  if (value.kind != Node::Kind::null || keeps_null) {
    value.key = child->key;
    *child = std::move(value);
    return true;
  }
  const bool was_set = child->kind != Node::Kind::null;
  parent.items.erase(parent.items.begin() + (child - parent.items.data()));
  return was_set;
}

}  // namespace

void apply_override(Node& tree, const Node& defaults, const std::string& assignment, Faults& faults) {
  const std::size_t sign = assignment.find('=');
  const std::string path(data::trim(std::string_view(assignment).substr(0, sign)));
  const std::string value(sign == std::string::npos ? "" : data::trim(assignment.substr(sign + 1)));
  // --vary KEY=LIST arrives as scan.KEY=LIST.
  const bool in_scan = data::lower_case(path).starts_with("scan.");
  const std::string where = in_scan ? "--vary " + path.substr(5) : "--set " + path;
  if (in_scan && value.empty()) return faults.add(where, "write KEY=LIST, such as 'solver.M=[10, 25]'");
  if (path.empty() || value.empty()) {
    return faults.add("--set " + in_quotes(assignment), "write KEY=VALUE, such as fit.starts=100");
  }
  try {
    if (!assign(tree, defaults, path, read_value(value, where), in_scan))
      faults.add(where, "the config has no such key to remove");
  } catch (const data::InputError& error) {
    faults.add_message(where, error.what());
  }
}

void apply_setting(Node& tree, const Node& defaults, const std::string& key, const Node& value,
                   Faults& faults) {
  try {
    assign(tree, defaults, key, value);
  } catch (const data::InputError& error) {
    faults.add_message(value.where, error.what());
  }
}

}  // namespace rapidiff::job
