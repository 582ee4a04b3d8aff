#pragma once

#include <string>
#include <vector>

#include "rapidiff/job/comparison.hpp"
#include "rapidiff/job/overview.hpp"

namespace rapidiff::cli {

/// What `rapidiff compare` prints. Throws data::InputError.
[[nodiscard]] std::string comparison(const std::vector<std::string>& operands);

/// A sentence for each overlaid fit whose chi2 cannot be compared with the first one's.
[[nodiscard]] std::vector<std::string> alerts_about_data(const std::vector<std::string>& names,
                                                         const std::vector<const job::Results*>& runs);

struct ComparedRun {
  std::string letter;  ///< heads its columns
  job::Results results;
  job::Overview overview;
  std::vector<job::Mismatch> mismatches;  ///< with the first run
};

/// A longer table, as of many classes, keeps the rows that differ most.
inline constexpr std::size_t most_compared_rows = 60;

/// The chi2 of each data set, and then the totals.
[[nodiscard]] std::string compared_goodness(const std::vector<ComparedRun>& runs);
[[nodiscard]] std::string compared_parameters(const std::vector<ComparedRun>& runs);

}  // namespace rapidiff::cli
