#include <algorithm>
#include <optional>
#include <set>

#include "job/measurements/differences.hpp"
#include "rapidiff/data/file.hpp"
#include "rapidiff/job/comparison.hpp"

namespace rapidiff::job {
namespace {

/// One key in each run. Null where a run lacks the collision, data set or species that the key belongs to.
using Counterparts = std::vector<const Node*>;

void add_if_different(const std::string& key, const std::vector<std::string>& values,
                      std::vector<ConfigDifference>& found) {
  std::set<std::string> distinct(values.begin(), values.end());
  distinct.erase("");
  if (distinct.size() > 1) found.push_back({key, values});
}

/// What --set calls each item of a map or of a list of named entries.
std::vector<std::string> step_names(const Node& node) {
  if (node.kind != Node::Kind::map) return entry_names(node);
  std::vector<std::string> keys;
  for (const Node& member : node.items) keys.push_back(member.key);
  return keys;
}

/// A map or a list, if the key is of that kind wherever it is set and all its items have names.
std::optional<Node::Kind> common_container(const Counterparts& nodes) {
  std::optional<Node::Kind> kind;
  for (const Node* node : nodes) {
    if (node == nullptr || !*node) continue;
    if (node->kind == Node::Kind::scalar || node->kind != kind.value_or(node->kind) ||
        step_names(*node).size() != node->items.size())
      return {};
    kind = node->kind;
  }
  return kind;
}

const Node* entry_named(const Node& list, const std::string& name) {
  const auto found =
      std::ranges::find_if(list.items, [&](const Node& entry) { return entry["name"].text == name; });
  return found == list.items.end() ? nullptr : &*found;
}

/// `whole` keeps the value in one piece, as a parameter's range or tie is best read.
void compare_counterparts(const Counterparts& nodes, const std::string& key, bool whole,
                          std::vector<ConfigDifference>& found) {
  const std::optional<Node::Kind> container = whole ? std::nullopt : common_container(nodes);
  if (!container) {
    std::vector<std::string> values;
    for (const Node* node : nodes) values.push_back(node == nullptr ? "" : one_line(*node));
    return add_if_different(key, values, found);
  }
  const std::string prefix = key.empty() ? "" : key + ".";
  std::set<std::string> seen;
  for (const Node* owner : nodes) {
    if (owner == nullptr) continue;
    for (const std::string& name : step_names(*owner)) {
      if (!seen.insert(name).second) continue;
      Counterparts items(nodes.size());
      std::vector<std::string> presence(nodes.size());
      for (std::size_t run = 0; run < nodes.size(); ++run) {
        if (nodes[run] == nullptr) continue;
        items[run] = container == Node::Kind::map ? &(*nodes[run])[name] : entry_named(*nodes[run], name);
        presence[run] = items[run] == nullptr ? "absent" : "present";
      }
      add_if_different(prefix + name, presence, found);
      compare_counterparts(items, prefix + name, owner->key == "parameters", found);
    }
  }
}

}  // namespace

std::vector<ConfigDifference> config_differences(const std::vector<Inputs>& runs) {
  std::vector<Node> trees(runs.size());
  Counterparts roots;
  std::map<std::string, std::vector<std::string>> checksums;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    trees[run] = read_tree(runs[run].config_text, runs[run].config_path);
    roots.push_back(&trees[run]);
    for (const auto& [file, bytes] : runs[run].files)
      checksums.try_emplace(file, runs.size()).first->second[run] = data::sha256(bytes).substr(0, 12);
  }
  std::vector<ConfigDifference> found;
  compare_counterparts(roots, "", false, found);
  for (const auto& [file, sums] : checksums) add_if_different("sha256 of " + file, sums, found);
  return found;
}

}  // namespace rapidiff::job
