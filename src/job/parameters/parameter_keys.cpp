#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "job/config/classes.hpp"
#include "job/config/inherit.hpp"
#include "job/config/keys.hpp"
#include "job/config/limits.hpp"
#include "job/config/parse.hpp"
#include "job/parameters/constants.hpp"
#include "job/parameters/names.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"

namespace rapidiff::job {
namespace {

void check_scale(Node& node, const std::string& what, Faults& faults) {
  types::text().check(node, what, faults);
  if (node && !parse_scale(node.text)) {
    node.reject(faults, what + " is " + in_quotes(node.text) +
                            "; write y_b, sqrt_s, ln_sqrt_s, A, A_projectile or A_target, with a power if "
                            "needed, such as y_b^3. Any other law is a formula, such as 'N: n0 * N_part'");
  }
}

std::vector<Key> free_keys(physics::Range range, std::string_view unit) {
  range.max_allowed = range.max_allowed && range.max < unbounded;
  const Type value = types::number(range, unit);
  const std::vector<Key> prior = {{"mean", types::number(any_number, unit), required, ""},
                                  {"sigma", types::number(positive_number, unit), required, ""}};
  const auto check_prior = [prior](Node& node, const std::string& what, Faults& faults) {
    check_section(prior, node, what, faults);
  };
  return {
      {"min", value, required,
       "The lower bound. A fit draws its initial points at random between the bounds."},
      {"max", value, required, "The upper bound."},
      {"start", value, no_default,
       "The initial value for the first start of a fit. `rapidiff solve` uses it too, or else the middle of "
       "the range."},
      {"prior",
       {"{mean, sigma}", check_prior},
       no_default,
       "A Gaussian prior, which adds ((value - mean)/sigma)² to χ²."},
      {"each", types::flag(), no_default,
       "`true` fits a separate value for each centrality class or, at the top level, for each collision."},
      label_key()};
}

void check_fixed_or_free(const physics::Range& range, std::string_view unit, Node& node,
                         const std::string& what, Faults& faults) {
  if (node.kind == Node::Kind::list) {
    return node.reject(faults, what + " is a list; write a number, or {min: ..., max: ...} to fit it");
  }
  if (node.kind != Node::Kind::map) return types::number(range, unit).check(node, what, faults);
  check_section(free_keys(range, unit), node, what, faults);
  const double min = node["min"].number;
  const double max = node["max"].number;
  const double start = node["start"].number;
  if (min > max) {
    node.reject(faults, fmt::format("{} has min {} above max {}; swap them", what, min, max));
  } else if (min == max) {
    node.reject(faults,
                fmt::format("{} has min equal to max; to fix it, write the number {} alone", what, min));
  } else if (start < min || start > max) {
    node.reject(faults, fmt::format("{} has start {} outside its range from min {} to max {}", what, start,
                                    min, max));
  }
}

/// A formula without names is a number, and is checked as one.
void check_formula_rule(const physics::ParameterInfo& parameter, Node& node, const std::string& what,
                        Faults& faults) {
  const std::string expected =
      parameter.unit == "GeV" ? "an energy, such as 0.5 (GeV) or 500 MeV," : "a number";
  if (const std::size_t at = node.text.find("+-"); at != std::string::npos) {
    node.where = node.place_of(at);
    return node.reject(faults, what + " has '+-'; for an error write {min, max, prior: {mean, sigma}}");
  }
  if (!check_syntax(
          node, fmt::format("{} is {}, but must be {} or a formula", what, in_quotes(node.text), expected),
          faults) ||
      !numerics::mentions(node.text).empty()) {
    return;
  }
  const double value = numerics::Expression::parse(node.text).constant().value_or(NAN);
  if (!std::isfinite(value))
    return node.reject(faults, what + " is " + in_quotes(node.text) + ", which is not finite");
  node.text = yaml_number(value);
  types::number(parameter.range, parameter.unit).check(node, what, faults);
}

void check_rule(const physics::ParameterInfo& parameter, Node& node, const std::string& what,
                Faults& faults) {
  if (node.kind == Node::Kind::scalar && data::lower_case(node.text) == "y_b") {
    // Archives hold this as a law for the paper's parameters.
    if (static_cast<std::size_t>(parameter.id) < physics::parameter_count) {
      node.items = read_value("{scale: y_b, slope: 1}", node.where).items;
      node.kind = Node::Kind::map;
    }
    node.text = "y_b";
  }
  if (node.kind == Node::Kind::scalar && !is_quantity(node.text, parameter.unit))
    return check_formula_rule(parameter, node, what, faults);
  const auto holds = [&](const char* key) {
    return node.kind == Node::Kind::map && node.find(key) != nullptr;
  };
  if (holds("from")) return check_section(parameter_forms(parameter)[1].keys, node, what, faults);
  if (holds("scale") || holds("slope") || holds("intercept")) {
    return check_section(parameter_forms(parameter)[2].keys, node, what, faults);
  }
  check_fixed_or_free(parameter.range, parameter.unit, node, what, faults);
}

/// Spells the keys of one map canonically. Of two for one parameter it keeps that of the higher rank.
/// A key that is nearly a name without a value goes to `strays`, so that the slip is reported once.
void respell(Node& map, const Names& names, std::vector<std::string>& strays, Faults& faults,
             const Warn& warn) {
  std::map<std::string, Node> members;
  for (Node& member : map.items) {
    const std::size_t at = std::min(member.key.find('@'), member.key.size());
    const std::string typed = member.key.substr(0, at);
    const std::optional<std::string> name = names.meaning_of_key(typed);
    // An archive's keys are canonical, so one that is not has lost its formula.
    if (!name || (name != typed && member.origin != Node::Origin::user)) {
      if (is_inherited(member)) continue;
      member.key = typed;
      map.incomplete = true;
      if (names.is_in_broken_formula(typed)) continue;
      if (names.resembles_undefined_name(typed)) {
        strays.push_back(typed);
        continue;
      }
      faults.add(member.where, names.is_reserved(typed)
                                   ? fmt::format("{} has a meaning of its own in formulas, so no parameter "
                                                 "of {} can have that name; rename it",
                                                 in_quotes(typed), map.owner)
                                   : unknown_key("parameter", member, map.owner, names.suggested_keys()));
      continue;
    }
    if (warn && typed.ends_with('n') && name->ends_with('N')) {
      warn(
          fmt::format("{}: '{}' is taken as {}, the number of particles, since no formula has that name; "
                      "write {} if you mean it",
                      member.where, typed, *name, *name));
    }
    member.key = *name + member.key.substr(at);
    const auto [first, is_new] = members.try_emplace(member.key, member);
    if (!is_new && member.rank == first->second.rank) {
      faults.add(member.where,
                 fmt::format("repeated parameter '{}' in {}; it is first set at {}, so keep only one",
                             member.key, map.owner, first->second.where));
    }
    if (member.rank > first->second.rank) first->second = member;
  }
  map.items.clear();
  for (auto& entry : members) map.items.push_back(std::move(entry.second));
}

/// Checks each rule, and puts them in the order of the parameters.
void check_rules(Node& map, const physics::Setup& outline, Faults& faults) {
  const auto id_of = [&](const Node& member) {
    return physics::find_parameter(outline, stem_of(member)).value();
  };
  for (Node& member : map.items) {
    physics::ParameterInfo parameter = physics::info(outline, id_of(member));
    if (parameter.latex.empty()) parameter.unit = "";
    const Type rule{"", std::bind_front(check_rule, parameter)};
    per_class(rule).check(member, fmt::format("{} of {}", member.key, map.owner), faults);
  }
  std::stable_sort(map.items.begin(), map.items.end(),
                   [&](const Node& a, const Node& b) { return id_of(a) < id_of(b); });
}

}  // namespace

Type parameters_type() {
  return {"parameters", [](Node& node, const std::string& what, Faults& faults) {
            if (node.kind == Node::Kind::null) node.kind = Node::Kind::map;
            if (node.kind != Node::Kind::map) node.reject(faults, what + " must hold 'name: value' pairs");
          }};
}

void check_parameters(Node& tree, Faults& faults, const Warn& warn) {
  check_property_names(tree, faults);
  const Names names(tree);
  std::vector<std::string> strays;
  for (Node* map : parameter_maps(tree)) respell(*map, names, strays, faults, warn);
  yield_to_top_level(tree);
  const physics::Setup outline = model_outline(tree);
  if (outline.own_parameters.size() > limits::own_parameters) {
    throw data::InputError(fmt::format("{}: the config has {} parameters of its own; the limit is {}",
                                       tree.where, outline.own_parameters.size(), limits::own_parameters));
  }
  for (Node* map : parameter_maps(tree)) check_rules(*map, outline, faults);
  check_names(tree, outline, strays, faults);
  check_constants(tree, faults);
}

std::vector<Section> parameter_forms(const physics::ParameterInfo& parameter) {
  const Type scale{"y_b, sqrt_s, ln_sqrt_s, A, A_projectile or A_target, and ^power", check_scale};
  const Type coefficient{
      "number, or free", [unit = parameter.unit](Node& node, const std::string& what, Faults& faults) {
        check_fixed_or_free(any_number, unit, node, what, faults);
        if (node["each"].number == 1)
          node.reject(faults, what + " cannot have 'each'; a scaling law applies to all classes");
      }};
  return {
      {"free parameter", free_keys(parameter.range, parameter.unit)},
      {"tied parameter",
       {{"from", types::list_of(types::text(), 1), required,
         "The collisions from which the value is taken or extrapolated."},
        {"scale", scale, no_default,
         "The variable in which to extrapolate. With one collision in `from`, the value is proportional to "
         "this variable. With several, it follows a least-squares straight line through their values. "
         "Without `scale`, it is the mean of their values."}}},
      {"scaling law",
       {{"scale", scale, required,
         "The variable of the law: the parameter equals intercept + slope × scale."},
        {"intercept", coefficient, "0", "The constant term. The results list it as `<parameter>.intercept`."},
        {"slope", coefficient, required,
         "The coefficient of `scale`. The results list it as `<parameter>.slope`."}}}};
}

}  // namespace rapidiff::job
