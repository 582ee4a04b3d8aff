#include "job/config/node.hpp"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "job/config/limits.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/data/yaml.hpp"

namespace rapidiff::job {
namespace {

class TreeBuilder {
 public:
  TreeBuilder(std::string file, bool with_lines) : file_(std::move(file)), with_lines_(with_lines) {}

  Node build(const YAML::Node& yaml) {
    Node node{.where = place(yaml)};
    bytes_ += yaml.IsScalar() ? yaml.Scalar().size() : 0;
    if (++nodes_ > limits::config_values || bytes_ > limits::config_expanded_bytes) {
      throw data::InputError(
          fmt::format("{}: with its aliases expanded, the config is past the limit of {} "
                      "values and {} MiB",
                      node.where, limits::config_values, limits::config_expanded_bytes >> 20));
    }
    if (yaml.IsScalar()) {
      node.kind = Node::Kind::scalar;
      node.text = data::trim(yaml.Scalar());
    } else if (yaml.IsSequence()) {
      node.kind = Node::Kind::list;
      for (const YAML::Node& item : yaml) node.items.push_back(build(item));
    } else if (yaml.IsMap()) {
      node.kind = Node::Kind::map;
      add_members(yaml, node);
    }
    return node;
  }

 private:
  [[nodiscard]] std::string place(const YAML::Node& yaml) const {
    return with_lines_ ? fmt::format("{}:{}", file_, std::max(yaml.Mark().line, 0) + 1) : file_;
  }

  void add_members(const YAML::Node& yaml, Node& map) {
    std::vector<Node> merged;
    std::set<std::string> keys;
    for (const auto& entry : yaml) {
      Node member = build(entry.second);
      member.key = build(entry.first).text;
      member.where = place(entry.first);
      if (member.key == "<<" && member.kind == Node::Kind::map) {
        merged.push_back(std::move(member));
      } else if (member.key == "<<" && member.kind == Node::Kind::list) {
        for (Node& base : member.items) merged.push_back(std::move(base));
      } else {
        keys.insert(data::lower_case(member.key));
        map.items.push_back(std::move(member));
      }
    }
    for (Node& base : merged) {
      if (base.kind != Node::Kind::map) throw data::InputError(base.where + ": '<<' merges maps only");
      for (Node& member : base.items) {
        if (keys.insert(data::lower_case(member.key)).second) map.items.push_back(std::move(member));
      }
    }
  }

  std::string file_;
  bool with_lines_;
  std::size_t nodes_ = 0;
  std::size_t bytes_ = 0;
};

bool fits_one_line(const Node& node) {
  return std::all_of(node.items.begin(), node.items.end(), [](const Node& item) {
    return item.kind == Node::Kind::scalar || (item.kind == Node::Kind::list && fits_one_line(item));
  });
}

/// Whether some YAML reader would take the bare text for a number, a date, a flag or null.
bool needs_quotes(const std::string& text) {
  static const std::set<std::string> reserved = {"", "true", "false", "yes", "no", "on", "off", "null"};
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  return reserved.contains(data::lower_case(text)) || !is_letter(text.front()) ||
         text.find_first_of(":?") != std::string::npos;
}

void emit_text(const std::string& text, YAML::Emitter& out) {
  if (needs_quotes(text)) out << YAML::DoubleQuoted;
  out << text;
}

void emit_node(const Node& node, YAML::Emitter& out) {
  if (node.kind == Node::Kind::scalar) {
    if (std::isnan(node.number)) return emit_text(node.text, out);
    out << node.text;
    return;
  }
  const bool is_map = node.kind == Node::Kind::map;
  out << (fits_one_line(node) ? YAML::Flow : YAML::Block) << (is_map ? YAML::BeginMap : YAML::BeginSeq);
  for (const Node& item : node.items) {
    if (is_map) emit_text(item.key, out);
    emit_node(item, out);
  }
  out << (is_map ? YAML::EndMap : YAML::EndSeq);
}

}  // namespace

const Node& Node::operator[](std::string_view name) const {
  static const Node absent;
  const auto member = std::find_if(items.begin(), items.end(), [&](const Node& n) { return n.key == name; });
  return member == items.end() ? absent : *member;
}

Node* Node::find(std::string_view name) {
  const std::string wanted = data::lower_case(name);
  const auto member = std::find_if(items.begin(), items.end(),
                                   [&](const Node& n) { return data::lower_case(n.key) == wanted; });
  return member == items.end() ? nullptr : &*member;
}

bool Node::is_sound() const {
  return kind != Kind::invalid && !incomplete &&
         std::all_of(items.begin(), items.end(), [](const Node& item) { return item.is_sound(); });
}

void Node::set_origin(Origin from) {
  origin = from;
  for (Node& item : items) item.set_origin(from);
}

void Node::reject(Faults& faults, const std::string& cause) {
  faults.add(where, cause);
  kind = Kind::invalid;
  number = std::numeric_limits<double>::quiet_NaN();
  items.clear();
}

Node read_tree(std::string_view bytes, const std::string& file) {
  return TreeBuilder(file, true).build(data::load_yaml(bytes, file));
}

Node read_value(const std::string& yaml, const std::string& where) {
  return TreeBuilder(where, false).build(data::load_yaml(yaml, where));
}

std::string to_yaml(const Node& tree) {
  YAML::Emitter out;
  emit_node(tree, out);
  return std::string(out.c_str()) + '\n';
}

}  // namespace rapidiff::job
