#include "rapidiff/job/scan_points.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "job/config/faults.hpp"
#include "job/parameters/indices.hpp"
#include "job/scan/subtree.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

/// Splits at each comma that is followed by a key and "=". Other commas belong to the values.
std::vector<std::string> conditions_in(const std::string& choice) {
  std::vector<std::string> conditions;
  std::size_t first = 0;
  for (std::size_t at = choice.find(','); at != std::string::npos; at = choice.find(',', at + 1)) {
    if (choice.find('=', at) >= choice.find(',', at + 1)) continue;
    conditions.push_back(choice.substr(first, at - first));
    first = at + 1;
  }
  conditions.push_back(choice.substr(first));
  return conditions;
}

std::size_t column_named(const PointTable& table, const std::string& name) {
  std::vector<std::size_t> columns;
  for (std::size_t k = 0; k < table.keys.size(); ++k) {
    if (table.keys[k] == name) return k;
    if (data::lower_case("." + table.keys[k]).ends_with(data::lower_case("." + name))) columns.push_back(k);
  }
  if (columns.size() == 1) return columns.front();
  throw data::InputError(fmt::format("{} is {} of the scan; it has {}", in_quotes(name),
                                     columns.empty() ? "no key" : "the end of several keys",
                                     fmt::join(table.keys, ", ")));
}

bool is_same_value(std::string a, std::string b, double tolerance) {
  const auto x = data::parse_energy(a);
  const auto y = data::parse_energy(b);
  if (x && y) return std::abs(*x - *y) <= tolerance * std::abs(*x);
  std::erase(a, ' ');
  std::erase(b, ' ');
  return a == b;
}

std::size_t point_matching(const PointTable& table, const std::string& choice) {
  std::vector<std::size_t> points = indices(table.rows.size());
  for (const std::string& condition : conditions_in(choice)) {
    const std::size_t sign = condition.find('=');
    const std::size_t column = column_named(table, std::string(data::trim(condition.substr(0, sign))));
    const std::string value(data::trim(condition.substr(sign + 1)));
    const auto is_exact = [&](std::size_t n) { return is_same_value(table.rows[n][column], value, 0); };
    const double tolerance = std::ranges::any_of(points, is_exact) ? 0 : 5e-6;  // the summary has six digits
    std::erase_if(points,
                  [&](std::size_t n) { return !is_same_value(table.rows[n][column], value, tolerance); });
  }
  if (points.size() == 1) return points.front();
  throw data::InputError(
      points.empty()
          ? fmt::format(
                "no point has {}; 'rapidiff show' lists the points, which can also be chosen by number",
                in_quotes(choice))
          : fmt::format("{} points have {}; give a value for each of {}, with commas between", points.size(),
                        in_quotes(choice), fmt::join(table.keys, ", ")));
}

}  // namespace

bool is_scan(const Results& results) { return results.datasets.contains("/scan/points"); }

PointTable::PointTable(const Results& scan) {
  if (!is_scan(scan)) throw data::InputError("the archive is no scan, so it has no points to choose from");
  keys = names_attribute(scan, "/scan/points", "names");
  const std::vector<std::string>& cells = strings(scan, "/scan/points");
  if (keys.empty() || cells.size() % keys.size() != 0)
    throw data::InputError("the archive is damaged: /scan/points does not match its names");
  for (auto row = cells.begin(); row != cells.end(); row += std::ssize(keys))
    rows.emplace_back(row, row + std::ssize(keys));
}

std::string PointTable::describe(std::size_t point) const {
  std::string text;
  for (std::size_t k = 0; k < keys.size(); ++k)
    text += fmt::format("{}{} = {}", k == 0 ? "" : ", ", keys[k], rows.at(point)[k]);
  return text;
}

std::string point_group(const Results& scan, const std::string& choice) {
  const PointTable table(scan);
  const bool has_condition = conditions_in(choice).front().find('=') != std::string::npos;
  std::string group = "/scan/" + (has_condition ? std::to_string(point_matching(table, choice)) : choice);
  if (const std::size_t count =
          choice.starts_with("converged") ? children(scan, "/scan/converged").size() : 0;
      count > 0) {
    if (choice == "converged" && count == 1) group += "/0";
    if (!scan.datasets.contains(group + "/config"))
      throw data::InputError(
          fmt::format("name a converged fit as converged/<k>, with k from 0 to {}", count - 1));
  }
  if (!scan.datasets.contains(group + "/config")) {
    throw data::InputError(fmt::format("the scan has no point {}; give a number from 0 to {}, or {}={}",
                                       in_quotes(choice), table.rows.size() - 1, table.keys.front(),
                                       table.rows.front().front()));
  }
  if (const auto failure = optional_text(scan, group, "failure"))
    throw data::InputError(fmt::format("the fit at {} failed: {}", in_quotes(choice), *failure));
  return group;
}

Results point_results(const Results& scan, const std::string& group) {
  Results point;
  copy_subtree(scan, group, "", point);
  copy_subtree(scan, "/inputs", "/inputs", point);
  if (const auto root = scan.groups.find("/"); root != scan.groups.end()) point.groups["/"] = root->second;
  return point;
}

}  // namespace rapidiff::job
