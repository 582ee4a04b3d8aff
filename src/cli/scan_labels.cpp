#include "cli/scan_labels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "rapidiff/data/text.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::cli {
namespace {

constexpr std::size_t longest_value = 24;
constexpr std::size_t most_explained_values = 40;

std::string shortest_end(const std::string& key, const std::vector<std::string>& keys) {
  for (std::size_t dot = key.rfind('.'); dot != std::string::npos && dot > 0; dot = key.rfind('.', dot - 1)) {
    const std::string end = data::lower_case(key.substr(dot));
    const auto has_it = [&](const std::string& each) { return data::lower_case("." + each).ends_with(end); };
    // A word that many keys end in, such as atlas.fit or D_dt.max, says little alone.
    const bool is_vague =
        end == ".fit" || end == ".min" || end == ".max" || data::parse_number(end.substr(1));
    if (!is_vague && std::ranges::count_if(keys, has_it) == 1) return key.substr(dot + 1);
  }
  return key;
}

/// The collision that all the parameters belong to, or an empty text.
std::string only_collision(const ScanView& scan) {
  if (scan.paths.empty()) return {};
  const std::string& path = scan.paths.front();
  const std::string name = job::last_name(path.substr(0, path.rfind("/parameters/")));
  const auto is_its = [&](const std::string& parameter) { return parameter.starts_with(name + "."); };
  return std::ranges::all_of(scan.parameters, is_its) ? name : "";
}

}  // namespace

ScanLabels::ScanLabels(const ScanView& scan) : values_(scan.size()), collision_(only_collision(scan)) {
  for (const std::string& name : scan.parameters)
    parameters_.push_back(single_line(name.substr(collision_.empty() ? 0 : collision_.size() + 1)));
  std::map<std::string, std::size_t> numbers;  // of the long values
  for (std::size_t k = 0; k < scan.grid.keys.size(); ++k) {
    keys_.push_back(single_line(shortest_end(scan.grid.keys[k], scan.grid.keys)));
    legend_ += fmt::format("  {}: {} value{}\n", single_line(scan.grid.keys[k]), scan.shape[k],
                           scan.shape[k] == 1 ? "" : "s");
    const int digits = scan.digits_of(k);
    for (std::size_t n = 0; n < scan.size(); ++n) {
      std::string& text = values_[n].emplace_back(single_line(scan.grid.rows[n][k]));
      if (const auto number = data::parse_number(text)) text = fmt::format("{:.{}g}", *number, digits);
      if (text.size() <= longest_value) continue;
      const auto [entry, is_new] = numbers.try_emplace(text, numbers.size() + 1);
      if (is_new && entry->second <= most_explained_values)
        legend_ += fmt::format("    #{} is {}\n", entry->second, text);
      text = fmt::format("#{}", entry->second);
    }
  }
  if (numbers.size() > most_explained_values)
    legend_ += fmt::format("  'rapidiff export' has the values after #{}.\n", most_explained_values);
}

TextRow ScanLabels::headings() const {
  TextRow row = keys_;
  row.insert(row.begin(), "point");
  return row;
}

TextRow ScanLabels::cells(std::size_t point) const {
  TextRow row = values_[point];
  row.insert(row.begin(), std::to_string(point));
  return row;
}

std::string ScanLabels::describe(std::size_t point) const {
  TextRow values;
  for (std::size_t k = 0; k < keys_.size(); ++k) values.push_back(keys_[k] + " = " + value(point, k));
  return fmt::format("point {} ({})", point, fmt::join(values, ", "));
}

}  // namespace rapidiff::cli
