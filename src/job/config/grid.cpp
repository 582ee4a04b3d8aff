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
Node range_value(double x, double size, const std::string& where) {
  const double rounded = std::abs(x) < 1e-13 * size ? 0 : *data::parse_number(fmt::format("{:.15g}", x));
  return {.kind = Node::Kind::scalar, .text = yaml_number(rounded), .where = where};
}

std::vector<Node> range_values(Node range, const std::string& what, Faults& faults) {
  const Type end = types::number({-1e300, 1e300, true, true}, "");
  check_section({{"from", end, required, ""},
                 {"to", end, required, ""},
                 {"count", types::integer(1, limits::scan_points), required, ""},
                 {"log", types::flag(), "false", ""}},
                range, "the range of " + what, faults);
  if (!range.is_sound()) return {};
  const long double from = *data::parse_number(range["from"].text);
  const long double to = *data::parse_number(range["to"].text);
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
                                 is_log ? 0 : static_cast<double>(std::abs(to - from)), range.where));
  }
  return values;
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
  } else {
    faults.add(axis.where,
               fmt::format("the scan has no values for {}; give a whole key, such as solver.M, a list "
                           "such as [10, 25], or a range such as {{from: 0.1, to: 0.6, count: 11}}",
                           what));
  }
  std::set<std::string> seen;
  for (const Node& value : axis.values) {
    if (seen.insert(settings_text({{"", value}})).second) continue;
    faults.add(value.where,
               fmt::format("the scan has {} = {} twice; keep one", axis.key, in_quotes(value_text(value))));
    break;
  }
  return axis;
}

}  // namespace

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

std::string settings_text(const Settings& settings) {
  std::string text;
  for (const auto& [key, value] : settings) {
    const auto number = value.kind == Node::Kind::scalar ? data::parse_number(value.text) : std::nullopt;
    text += fmt::format("{}{}={}", text.empty() ? "" : ", ", key,
                        number ? yaml_number(*number) : to_flow_yaml(value));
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
