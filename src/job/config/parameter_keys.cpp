#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "job/config/keys.hpp"
#include "job/config/parse.hpp"
#include "rapidiff/data/text.hpp"

namespace rapidiff::job {
namespace {

void check_scale(Node& node, const std::string& what, Faults& faults) {
  types::text().check(node, what, faults);
  if (node && !parse_scale(node.text)) {
    node.reject(faults, what + " is " + in_quotes(node.text) +
                            "; write y_b, sqrt_s, ln_sqrt_s or A, with a power if needed, such as y_b^3");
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
  return {{"min", value, required, "Lower bound. Starts are drawn between the bounds."},
          {"max", value, required, "Upper bound."},
          {"start", value, no_default, "Of the first start, and of `solve`, which else takes the middle."},
          {"prior", {"{mean, sigma}", check_prior}, no_default, "Adds ((x - mean)/sigma)² to χ²."}};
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

void check_rule(const physics::ParameterInfo& parameter, Node& node, const std::string& what,
                Faults& faults) {
  if (node.kind == Node::Kind::scalar && data::lower_case(node.text) == "y_b") {
    node.items = read_value("{scale: y_b, slope: 1}", node.where).items;
    node.kind = Node::Kind::map;
  }
  const auto holds = [&](const char* key) {
    return node.kind == Node::Kind::map && node.find(key) != nullptr;
  };
  if (holds("from")) return check_section(parameter_forms(parameter)[1].keys, node, what, faults);
  if (holds("scale") || holds("slope") || holds("intercept")) {
    return check_section(parameter_forms(parameter)[2].keys, node, what, faults);
  }
  check_fixed_or_free(parameter.range, parameter.unit, node, what, faults);
}

void check_parameters(Node& node, const std::string& what, Faults& faults) {
  if (node.kind == Node::Kind::null) node.kind = Node::Kind::map;
  if (node.kind != Node::Kind::map) return node.reject(faults, what + " must hold 'name: value' pairs");
  const std::string& owner = node.owner;
  const auto table = physics::parameter_table();
  std::vector<std::string> names;
  for (const physics::ParameterInfo& parameter : table) names.emplace_back(parameter.name);

  std::map<std::pair<physics::Parameter, std::string>, Node> sorted;
  for (Node& member : node.items) {
    const std::size_t at = std::min(member.key.find('@'), member.key.size());
    const std::string typed = data::lower_case(member.key.substr(0, at));
    const std::string species = member.key.substr(at);
    const auto parameter = std::find_if(table.begin(), table.end(), [&](const physics::ParameterInfo& known) {
      return data::lower_case(known.name) == typed;
    });
    if (parameter == table.end()) {
      member.key.resize(at);
      node.incomplete = true;
      faults.add(member.where, unknown_key("parameter", member, owner, names));
      continue;
    }
    member.key = std::string(parameter->name) + species;
    check_rule(*parameter, member, fmt::format("{} of {}", member.key, owner), faults);
    const auto [first, is_new] = sorted.try_emplace({parameter->id, species}, member);
    if (!is_new) {
      faults.add(member.where,
                 fmt::format("repeated parameter '{}' in {}; it is first set at {}, so keep only one",
                             member.key, owner, first->second.where));
    }
  }
  node.items.clear();
  for (auto& entry : sorted) node.items.push_back(std::move(entry.second));
}

}  // namespace

Type parameters_type() { return {"parameters", check_parameters}; }

std::vector<Section> parameter_forms(const physics::ParameterInfo& parameter) {
  const Type scale{"y_b, sqrt_s, ln_sqrt_s or A, and ^power", check_scale};
  const Type coefficient{"number, or free",
                         [unit = parameter.unit](Node& node, const std::string& what, Faults& faults) {
                           check_fixed_or_free(any_number, unit, node, what, faults);
                         }};
  return {
      {"free parameter", free_keys(parameter.range, parameter.unit)},
      {"tied parameter",
       {{"from", types::list_of(types::text(), 1), required, "The collisions that the value comes from."},
        {"scale", scale, no_default,
         "From one collision the value is proportional to it; from several it lies on their least-squares "
         "line. Without it, their mean."}}},
      {"scaling law",
       {{"scale", scale, required, "The value is intercept + slope × scale."},
        {"intercept", coefficient, "0", "Named `<parameter>.intercept` in results."},
        {"slope", coefficient, required, "Named `<parameter>.slope` in results."}}}};
}

}  // namespace rapidiff::job
