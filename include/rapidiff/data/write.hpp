#pragma once

#include <string>
#include <string_view>

#include "rapidiff/data/table.hpp"

namespace rapidiff::data {

enum class ErrorColumns { total, each_source };

/// The table in our own CSV: the edges, `value`, and the total `error` or two columns for each source.
[[nodiscard]] std::string to_csv(const Table& table, ErrorColumns errors = ErrorColumns::total);

/// Text as one CSV cell: quoted where needed, and never a formula to a spreadsheet.
[[nodiscard]] std::string csv_cell(std::string_view text);

}  // namespace rapidiff::data
