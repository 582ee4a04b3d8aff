#pragma once

// The names of parameters, in keys and in formulas. `tree` has passed the checks of its sections.

#include <cmath>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "job/config/node.hpp"
#include "rapidiff/physics/model.hpp"

namespace rapidiff::job {

/// The `parameters` of the top level and of each collision.
[[nodiscard]] std::vector<Node*> parameter_maps(Node& tree);

/// A parameter's rule for all classes, or its rules for each.
[[nodiscard]] inline std::span<Node> rules_in(Node& parameter) {
  return parameter.kind == Node::Kind::list ? std::span(parameter.items) : std::span(&parameter, 1);
}

/// A rule's key without its species.
[[nodiscard]] inline std::string stem_of(const Node& rule) { return rule.key.substr(0, rule.key.find('@')); }

/// The keys of all `parameters`, without their species.
[[nodiscard]] std::set<std::string> given_names(const Node& tree);

/// The names that have a meaning in the formulas of any config.
[[nodiscard]] const std::set<std::string>& words_of_formulas();

/// Whether a formula could use the text as a name.
[[nodiscard]] bool is_identifier(const std::string& text);

/// Whether a parameter's checked value is a formula.
[[nodiscard]] inline bool is_formula(const Node& rule) {
  return rule.kind == Node::Kind::scalar && std::isnan(rule.number);
}

/// What the keys of `parameters` mean, given the config's formulas and sources.
class Names {
 public:
  explicit Names(const Node& tree);

  /// The parameter's exact name: a formula's name if spelt so, else one of ours in any letter case.
  [[nodiscard]] std::optional<std::string> meaning_of_key(const std::string& key) const;
  /// The parameter that is spelt exactly so.
  [[nodiscard]] bool is_parameter(const std::string& name) const;
  /// Whether formulas use the name for something that is no parameter.
  [[nodiscard]] bool is_reserved(const std::string& name) const { return reserved_.contains(name); }
  [[nodiscard]] std::vector<std::string> suggested_keys() const;

  [[nodiscard]] const std::set<std::string>& in_formulas() const { return in_formulas_; }
  [[nodiscard]] const std::vector<std::string>& sources() const { return sources_; }
  /// Whether a key may belong to a formula whose own fault is reported.
  [[nodiscard]] bool is_in_broken_formula(const std::string& key) const;
  /// Whether a key is nearly a formula's name that has no value.
  [[nodiscard]] bool resembles_undefined_name(const std::string& key) const;

 private:
  std::set<std::string> reserved_;
  std::set<std::string> in_formulas_;   ///< without the reserved ones
  std::vector<std::string> undefined_;  ///< those of them that end no key
  std::vector<std::string> sources_;
  std::string broken_;  ///< the texts of the formulas that could not be read
};

/// A setup that has only the names of the sources and of the user's parameters. The keys must be canonical.
[[nodiscard]] physics::Setup model_outline(const Node& tree);

/// Refuses the names in formulas that mean nothing there, and the sources whose names would be ambiguous.
/// `strays` are further names to suggest.
void check_names(Node& tree, const physics::Setup& outline, const std::vector<std::string>& strays,
                 Faults& faults);

}  // namespace rapidiff::job
