#include "job/measurements/differences.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "job/config/inherit.hpp"
#include "job/config/parse.hpp"
#include "rapidiff/job/inputs.hpp"

namespace rapidiff::job {

std::string one_line(const Node& node) {
  if (node.kind == Node::Kind::null) return "not set";
  if (node.kind == Node::Kind::scalar) return node.text;
  std::vector<std::string> items;
  for (const Node& item : node.items)
    items.push_back((item.key.empty() ? "" : item.key + ": ") + one_line(item));
  const std::string inner = fmt::format("{}", fmt::join(items, ", "));
  return node.kind == Node::Kind::map ? "{" + inner + "}" : "[" + inner + "]";
}

std::vector<std::string> entry_names(const Node& node) {
  std::vector<std::string> names;
  for (const Node& item : node.items) {
    if (node.kind == Node::Kind::list && item["name"]) names.push_back(item["name"].text);
  }
  return names;
}

namespace {

void compare_nodes(const Node& before, const Node& now, const std::string& path,
                   std::vector<std::string>& lines) {
  // A label changes no result. Formulas may use the word for something else.
  if (path.ends_with(".label") && !path.ends_with("parameters.label")) return;
  const std::string prefix = path.empty() ? "" : path + ".";
  const std::vector<std::string> old_names = entry_names(before);
  const std::vector<std::string> names = entry_names(now);
  if (before.kind == Node::Kind::map && now.kind == Node::Kind::map) {
    for (const Node& member : before.items)
      compare_nodes(member, now[member.key], prefix + member.key, lines);
    for (const Node& member : now.items) {
      if (!before[member.key]) compare_nodes(before[member.key], member, prefix + member.key, lines);
    }
  } else if (old_names != names) {
    lines.push_back(
        fmt::format("{} was [{}], is now [{}]", path, fmt::join(old_names, ", "), fmt::join(names, ", ")));
  } else if (!names.empty()) {
    for (std::size_t i = 0; i < names.size(); ++i)
      compare_nodes(before.items[i], now.items[i], prefix + names[i], lines);
  } else if (one_line(before) != one_line(now) && !(path == "fit.starts" && now.number > before.number)) {
    lines.push_back(fmt::format("{} was {}, is now {}", path, one_line(before), one_line(now)));
  }
}

}  // namespace

std::vector<std::string> model_changes(const Inputs& earlier_fit, const Job& job) {
  const Node before = read_earlier_config(earlier_fit.config_text);
  const Node now = read_tree(job.config.resolved, "the config");
  std::vector<std::string> keys;
  for (const Node& member : now["model"].items) {
    const std::string key = "model." + member.key;
    std::vector<std::string> lines;
    compare_nodes(before["model"][member.key], member, key, lines);
    if (!lines.empty()) keys.push_back(key);
  }
  for (const InitialTable& table : initial_tables(now["model"])) {
    const auto old = earlier_fit.files.find(table.data.file);
    if (old != earlier_fit.files.end() && old->second != job.inputs.files.at(old->first))
      keys.push_back("the table " + old->first);
  }
  return keys;
}

std::vector<std::string> tree_differences(const Node& before, const Node& now) {
  std::vector<std::string> lines;
  compare_nodes(before, now, "", lines);
  return lines;
}

std::vector<std::string> file_differences(const Inputs& before, const Inputs& now) {
  std::vector<std::string> lines;
  for (const auto& [file, bytes] : now.files) {
    const auto old = before.files.find(file);
    if (old != before.files.end() && old->second != bytes)
      lines.push_back("the data file " + file + " has changed");
  }
  return lines;
}

std::vector<std::string> differences(const Inputs& before, const Inputs& now) {
  Faults faults;
  const Node old_tree = checked_tree(given_config(before, faults), faults);
  const Node tree = checked_tree(given_config(now, faults), faults);
  faults.raise();
  std::vector<std::string> lines = tree_differences(old_tree, tree);
  for (std::string& line : file_differences(before, now)) lines.push_back(std::move(line));
  return lines;
}

}  // namespace rapidiff::job
