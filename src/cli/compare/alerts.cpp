#include <fmt/format.h>

#include "cli/compare/compare.hpp"
#include "cli/text_table.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/scan_points.hpp"

namespace rapidiff::cli {

std::vector<std::string> alerts_about_data(const std::vector<std::string>& names,
                                           const std::vector<const job::Results*>& runs) {
  std::vector<std::string> alerts;
  std::vector<job::FittedData> fitted;
  for (std::size_t k = 0; k < runs.size() && runs.size() > 1 && !job::is_scan(*runs[k]); ++k) {
    try {
      fitted.emplace_back(*runs[k], job::stored_inputs(*runs[k], names[k]));
    } catch (const data::InputError& error) {
      return {
          fmt::format("It is not known whether the fits used the same bins. {}: {}", names[k], error.what())};
    }
    std::string how;
    for (const auto& [what, sets] : job::mismatches(fitted.front(), fitted.back()))
      how += fmt::format(" It {} {}.", what, short_list(sets, 4));
    if (how.empty()) continue;
    alerts.push_back(fmt::format(
        "{} did not use the same bins, errors and priors as {}, so their χ² cannot be compared.{}", names[k],
        names[0], how));
  }
  return alerts;
}

}  // namespace rapidiff::cli
