#include "job/config/given.hpp"

#include <algorithm>

#include "job/config/inherit.hpp"
#include "job/config/keys.hpp"
#include "job/parameters/names.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"

namespace rapidiff::job {
namespace {

/// What an empty config would be filled in to.
const Node& defaults() {
  static const Node filled = [] {
    Node tree;
    Faults lacks_collisions;
    types::section(*config_sections().front()).check(tree, "", lacks_collisions);
    return tree;
  }();
  return filled;
}

/// Text has no ranks, so of two spellings of one parameter only that which holds may stay.
void drop_outranked(Node& parameters, const std::set<std::string>& words) {
  const std::vector<Node> rules = parameters.items;
  const auto is_users_own = [&](const Node& rule) {
    const std::string name = stem_of(rule);
    return words.contains(name) && !physics::find_parameter(name);
  };
  std::erase_if(parameters.items, [&](const Node& rule) {
    return !is_users_own(rule) && std::ranges::any_of(rules, [&](const Node& other) {
      return other.rank > rule.rank && !is_users_own(other) &&
             data::lower_case(other.key) == data::lower_case(rule.key);
    });
  });
}

}  // namespace

GivenConfig given_config(const Inputs& inputs, Faults& faults) {
  GivenConfig config{
      read_tree(inputs.config_text, inputs.config_path), {}, {}, read_earlier_config(inputs.earlier_config)};
  Node& tree = config.tree;
  if (tree.kind != Node::Kind::map) {
    throw data::InputError(tree.where +
                           ": this is no config; one has 'key: value' pairs, among them 'collisions'");
  }
  if (inputs.from_archive) tree.set_origin(Node::Origin::archive);
  if (data::is_legacy_text(inputs.config_text)) config.legacy_file = inputs.config_path;
  fill_gaps(tree, config.earlier);
  for (const std::string& assignment : inputs.overrides) apply_override(tree, defaults(), assignment, faults);
  config.scan.where = inputs.config_path;
  if (Node* scan = tree.find("scan")) {
    config.scan = std::move(*scan);
    config.scan.key = "scan";
    config.scan_words = words_in(config.scan);
    tree.items.erase(tree.items.begin() + (scan - tree.items.data()));
  }
  return config;
}

GivenConfig at_point(const GivenConfig& config, const Settings& settings, Faults& faults) {
  GivenConfig point{config.tree, {}, config.scan_words, config.earlier, config.legacy_file};
  for (const auto& [key, value] : settings) apply_setting(point.tree, defaults(), key, value, faults);
  Node* output = point.tree.find("output");
  if (output == nullptr || output->kind == Node::Kind::null ||
      (output->kind == Node::Kind::map && output->find("distributions") == nullptr)) {
    Node no = read_value("false", point.tree.where);
    no.origin = Node::Origin::fallback;
    apply_setting(point.tree, defaults(), "output.distributions", no, faults);
  }
  return point;
}

std::string scan_yaml(const GivenConfig& config) {
  Node tree = config.tree;
  tree.items.push_back(config.scan);
  const std::set<std::string> words = words_in(tree);
  for (Node* parameters : parameter_maps(tree)) drop_outranked(*parameters, words);
  return to_yaml(as_typed(std::move(tree)));
}

void drop_spare_parameters(Node& tree, std::set<std::string> scan_words) {
  // A dropped parameter's own formula may have been the last to use another.
  for (bool has_dropped = !scan_words.empty(); has_dropped;) {
    const Names names(tree);
    const auto is_spare = [&](const Node& rule) {
      const std::string name = stem_of(rule);
      const auto is_part = [&](const std::string& word) {
        return name.starts_with(word + "_") || name.ends_with("_" + word);
      };
      const bool spare = scan_words.contains(name)
                             ? !names.is_parameter(name) && names.meaning_of_key(name) != name
                             : !names.meaning_of_key(name) && std::ranges::any_of(scan_words, is_part);
      if (spare) scan_words.merge(words_in(rule));
      return spare;
    };
    has_dropped = false;
    for (Node* parameters : parameter_maps(tree))
      has_dropped = std::erase_if(parameters->items, is_spare) > 0 || has_dropped;
  }
}

}  // namespace rapidiff::job
