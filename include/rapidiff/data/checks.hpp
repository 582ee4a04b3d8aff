#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rapidiff/data/table.hpp"

namespace rapidiff::data {

/// One message for each way in which the table's own header contradicts what the user says that it holds.
[[nodiscard]] std::vector<std::string> contradictions(const Table& table, physics::Observable observable,
                                                      bool invariant, double sqrt_s, double scale = 1);

/// The percentiles that a text such as "0-5" or "0.0 - 5.0 pct" starts with.
[[nodiscard]] std::optional<physics::Interval> centrality_in(std::string_view text);

/// Whether the rows on the two sides of zero on this axis are copies of each other, and so count twice.
[[nodiscard]] bool is_mirrored(const std::vector<Row>& rows, std::size_t axis);

/// For one who looks at a table outside a config: its notes, and whether it is mirrored.
[[nodiscard]] std::vector<std::string> warnings_about(const Table& table);

}  // namespace rapidiff::data
