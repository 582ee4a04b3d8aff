#include "job/config/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "job/config/limits.hpp"
#include "job/config/schema.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/numerics/expression.hpp"

namespace rapidiff::job {
namespace {

/// Rounded, so that 0.15 is the same point in a list and in any range.
Node range_value(double x, double size, const std::string& unit, const std::string& where) {
  const double rounded =
      std::abs(x) < 1e-13 * size ? 0 : data::parse_number(fmt::format("{:.15g}", x)).value_or(x);
  return {.kind = Node::Kind::scalar,
          .text = yaml_number(rounded) + (unit.empty() ? "" : " " + unit),
          .where = where};
}

/// Only the scanned key knows which units it allows, so an end's unit goes to each value as it is.
std::string take_unit(Node* end) {
  if (end == nullptr || is_quantity(end->text, "1") || !is_quantity(end->text, "")) return "";
  const std::size_t at = std::min(end->text.find_first_not_of("0123456789+-.,eE"), end->text.size());
  std::string unit(data::trim(end->text.substr(at)));
  end->text.resize(at);
  return unit;
}

std::vector<Node> range_values(Node range, const std::string& what, Faults& faults) {
  const std::string unit = take_unit(range.find("from"));
  if (take_unit(range.find("to")) != unit) {
    faults.add(range.where,
               "the ends of the range of " + what + " differ in their units; give both the same");
    return {};
  }
  const Type end = types::number({-1e300, 1e300, true, true});
  check_section({{"from", end, required, ""},
                 {"to", end, required, ""},
                 {"count", types::integer(1, limits::scan_points), required, ""},
                 {"log", types::flag(), "false", ""}},
                range, "the range of " + what, faults);
  if (!range.is_sound()) return {};
  const long double from = range["from"].number;
  const long double to = range["to"].number;
  const auto steps = static_cast<std::size_t>(range["count"].number) - 1;
  const bool is_log = range["log"].number == 1;
  if ((steps == 0) != (from == to)) {
    faults.add(range.where, "the range of " + what + " needs two different ends, and a count of 2 or more");
    return {};
  }
  if (is_log && !(from * to > 0)) {
    faults.add(range.where, "the logarithmic range of " + what + " reaches 0; give it two ends of one sign");
    return {};
  }
  std::vector<Node> values;
  for (std::size_t i = 0; i <= steps; ++i) {
    const long double part = i == 0 ? 0 : static_cast<long double>(i) / steps;
    const long double x = is_log ? from * std::pow(to / from, part) : from + (to - from) * part;
    values.push_back(range_value(static_cast<double>(x),
                                 is_log ? 0 : static_cast<double>(std::abs(to - from)), unit, range.where));
  }
  return values;
}

/// [0,5, 1,25] is four numbers to YAML, but was hardly meant so.
void refuse_decimal_commas(const Axis& axis, Faults& faults) {
  const Node* joined = nullptr;
  bool has_spaces = false;
  for (std::size_t i = 1; i < axis.values.size(); ++i) {
    const Node& left = axis.values[i - 1];
    const Node& right = axis.values[i];
    const bool touches =
        left.start.line == right.start.line && left.start.column + left.text.size() + 1 == right.start.column;
    const bool is_digits =
        (left.text + right.text).find_first_not_of("0123456789", left.text.starts_with('-') ? 1 : 0) ==
        std::string::npos;
    has_spaces = has_spaces || !touches;
    if (touches && is_digits && joined == nullptr) joined = &right;
  }
  if (joined == nullptr || !has_spaces) return;
  faults.add(
      joined->where,
      fmt::format(
          "the comma before '{}' ends a value of {}; write a decimal point, or a space after every comma",
          joined->text, in_quotes(axis.key)));
}

Axis read_axis(Node member, Faults& faults) {
  Axis axis{std::string(data::trim(member.key)), member.where, {}};
  const std::string what = in_quotes(axis.key);
  const std::string first_step = data::lower_case(axis.key.substr(0, axis.key.find('.')));
  if (first_step.empty() || first_step == "scan" || axis.key.ends_with('.')) {
    faults.add(axis.where, "a scan cannot vary " + what + "; name a key as for --set, such as solver.M");
  } else if (member.kind == Node::Kind::map &&
             (member.find("count") != nullptr || member.find("to") != nullptr)) {
    axis.values = range_values(std::move(member), what, faults);
  } else if (member.kind == Node::Kind::list && !member.items.empty()) {
    axis.values = std::move(member.items);
    refuse_decimal_commas(axis, faults);
  } else {
    faults.add(axis.where,
               fmt::format("the scan has no values for {}; give a whole key, such as solver.M, a list "
                           "such as [10, 25], or a range such as {{from: 0.1, to: 0.6, count: 11}}",
                           what));
  }
  std::set<std::string> seen;
  for (const Node& value : axis.values) {
    if (faults.count() > 0) break;
    if (seen.insert(settings_text({{"", value}})).second) continue;
    faults.add(value.where,
               fmt::format("the scan has {} = {} twice; keep one", axis.key, in_quotes(value_text(value))));
  }
  return axis;
}

}  // namespace

std::vector<std::string> Grid::keys() const {
  std::vector<std::string> keys(axes.size());
  std::ranges::transform(axes, keys.begin(), &Axis::key);
  return keys;
}

std::size_t Grid::size() const { return stride(0) * axes.front().values.size(); }

std::size_t Grid::stride(std::size_t axis) const {
  std::size_t points = 1;
  for (std::size_t later = axis + 1; later < axes.size(); ++later) points *= axes[later].values.size();
  return points;
}

std::size_t Grid::step(std::size_t point, std::size_t axis) const {
  return point / stride(axis) % axes[axis].values.size();
}

Settings Grid::settings(std::size_t point) const {
  Settings settings;
  for (std::size_t k = 0; k < axes.size(); ++k)
    settings.push_back({axes[k].key, axes[k].values[step(point, k)]});
  return settings;
}

Grid read_grid(const Node& scan) {
  Faults faults;
  if (scan.kind != Node::Kind::map || scan.items.empty()) {
    faults.add(
        scan.where,
        "there is nothing to scan; give --vary KEY=LIST, or write such as 'scan: {solver.M: [10, 25]}'");
    faults.raise();
  }
  Grid grid;
  double points = 1;
  for (const Node& member : scan.items) {
    points *= static_cast<double>(grid.axes.emplace_back(read_axis(member, faults)).values.size());
    if (points <= limits::scan_points) continue;
    faults.add(member.where, fmt::format("with {} the scan has {} points; the limit is {}, so split it",
                                         in_quotes(member.key), points, limits::scan_points));
    break;
  }
  faults.raise();
  return grid;
}

std::string value_text(const Node& value) {
  return value.kind == Node::Kind::scalar ? value.text : to_flow_yaml(value);
}

double value_number(Node value) {
  Faults is_no_number;
  types::number({-unbounded, unbounded, true, true}, "").check(value, "", is_no_number);
  return value.number;
}

std::string settings_text(const Settings& settings) {
  std::string text;
  for (const auto& [key, value] : settings) {
    const double number = value_number(value);
    text += fmt::format("{}{}={}", text.empty() ? "" : ", ", key,
                        std::isnan(number) ? to_flow_yaml(value) : yaml_number(number));
  }
  return text;
}

std::set<std::string> words_in(const Node& node) {
  std::set<std::string> words;
  for (const Node& item : node.items) words.merge(words_in(item));
  if (node.kind != Node::Kind::scalar || data::parse_number(node.text)) return words;
  try {
    for (numerics::Mention& mention : numerics::mentions(node.text)) words.insert(std::move(mention.name));
  } catch (const numerics::SyntaxError&) {
    return {};
  }
  return words;
}

}  // namespace rapidiff::job
