#include "job/config/node.hpp"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "job/config/limits.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"

namespace rapidiff::job {
namespace {

class TreeBuilder {
 public:
  TreeBuilder(std::string_view bytes, const std::string& file, bool is_file)
      : document_(std::make_shared<const data::Document>(bytes, file)), is_file_(is_file) {}

  Node build() { return build(document_->root()); }

 private:
  /// `of_parameters` says that keys which differ only in case may be different names.
  Node build(const data::Node& yaml, bool of_parameters = false) {
    Node node{.where = place(yaml)};
    bytes_ += yaml.is_scalar() ? yaml.text().size() : 0;
    if (++nodes_ > limits::config_values || bytes_ > limits::config_expanded_bytes) {
      throw data::InputError(
          fmt::format("{}: with its aliases expanded, the config is past the limit of {} "
                      "values and {} MiB",
                      node.where, limits::config_values, limits::config_expanded_bytes >> 20));
    }
    if (yaml.is_null()) return node;
    if (yaml.is_scalar()) {
      node.kind = Node::Kind::scalar;
      node.text = yaml.text();
      node.start = yaml.start();
      if (is_file_) node.document = document_;
    } else if (yaml.is_map()) {
      node.kind = Node::Kind::map;
      add_members(yaml.children(), of_parameters, node);
    } else {
      node.kind = Node::Kind::list;
      for (const data::Node& item : yaml.children()) node.items.push_back(build(item, of_parameters));
    }
    return node;
  }

  [[nodiscard]] std::string place(const data::Node& yaml) const {
    return is_file_ ? fmt::format("{}:{}", document_->file(), yaml.start().line) : document_->file();
  }

  void add_members(const std::vector<data::Node>& keys_and_values, bool of_parameters, Node& map) {
    std::vector<Node> merged;
    std::set<std::string> keys;
    const auto is_new = [&](const std::string& key) {
      return keys.insert(of_parameters ? key : data::lower_case(key)).second;
    };
    for (std::size_t i = 0; i < keys_and_values.size(); i += 2) {
      const std::string key = build(keys_and_values[i]).text;
      Node member =
          build(keys_and_values[i + 1], key == "<<" ? of_parameters : data::lower_case(key) == "parameters");
      member.key = key;
      member.where = place(keys_and_values[i]);
      if (member.key == "<<" && member.kind == Node::Kind::map) {
        merged.push_back(std::move(member));
      } else if (member.key == "<<" && member.kind == Node::Kind::list) {
        for (Node& base : member.items) merged.push_back(std::move(base));
      } else {
        is_new(member.key);
        map.items.push_back(std::move(member));
      }
    }
    int rank = 0;
    for (Node& base : merged) {
      --rank;
      if (base.kind != Node::Kind::map) throw data::InputError(base.where + ": '<<' merges maps only");
      for (Node& member : base.items) {
        member.rank = rank;
        if (is_new(member.key)) map.items.push_back(std::move(member));
      }
    }
  }

  std::shared_ptr<const data::Document> document_;
  bool is_file_;
  std::size_t nodes_ = 0;
  std::size_t bytes_ = 0;
};

bool fits_one_line(const Node& node) {
  return std::all_of(node.items.begin(), node.items.end(),
                     [](const Node& item) { return item.kind != Node::Kind::map && fits_one_line(item); });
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

void emit_node(const Node& node, YAML::Emitter& out, bool on_one_line = false) {
  if (node.kind == Node::Kind::null) {
    out << YAML::Null;
    return;
  }
  if (node.kind == Node::Kind::scalar) {
    if (std::isnan(node.number)) return emit_text(node.text, out);
    out << node.text;
    return;
  }
  const bool is_map = node.kind == Node::Kind::map;
  out << (on_one_line || fits_one_line(node) ? YAML::Flow : YAML::Block)
      << (is_map ? YAML::BeginMap : YAML::BeginSeq);
  for (const Node& item : node.items) {
    if (is_map) emit_text(item.key, out);
    emit_node(item, out, on_one_line);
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
  for (Node& item : items) {
    if (item.key == name) return &item;
  }
  const std::string wanted = data::lower_case(name);
  const auto member = std::find_if(items.begin(), items.end(),
                                   [&](const Node& n) { return data::lower_case(n.key) == wanted; });
  return member == items.end() ? nullptr : &*member;
}

bool Node::is_sound() const {
  return kind != Kind::invalid && !incomplete &&
         std::all_of(items.begin(), items.end(), [](const Node& item) { return item.is_sound(); });
}

std::string Node::place_of(std::size_t offset) const {
  if (!document)
    return fmt::format("{}, column {}", where, 1 + data::character_count(text.substr(0, offset)));
  const data::Position position = document->position_in(start, text, offset);
  return fmt::format("{}:{}:{}", document->file(), position.line, position.column);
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
  return TreeBuilder(bytes, file, true).build();
}

Node read_value(const std::string& yaml, const std::string& where) {
  return TreeBuilder(yaml, where, false).build();
}

std::string to_yaml(const Node& tree) {
  YAML::Emitter out;
  emit_node(tree, out);
  return std::string(out.c_str()) + '\n';
}

std::string to_flow_yaml(const Node& value) {
  YAML::Emitter out;
  out.SetNullFormat(YAML::LowerNull);
  emit_node(as_typed(value), out, true);
  return out.c_str();
}

Node as_typed(Node tree) {
  for (Node& item : tree.items) item = as_typed(std::move(item));
  if (tree.kind == Node::Kind::scalar && tree.text == data::trim(tree.text))
    tree.number =
        tree.text == "true" || tree.text == "false" ? 0 : data::parse_number(tree.text).value_or(NAN);
  return tree;
}

}  // namespace rapidiff::job
