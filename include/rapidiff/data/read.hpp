#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "rapidiff/data/table.hpp"

namespace rapidiff::data {

struct ReadOptions {
  std::string table;                 ///< a number from 1, a YODA path, or a qualifier such as "0-5"
  std::vector<std::string> columns;  ///< names for plain columns, or for the axes of a YODA table
};

/// The table that `options` chooses from the bytes of a file, gzipped or not, in any known format.
/// `file` only names it in messages. Throws InputError; so does a choice that fits no table or several.
[[nodiscard]] Table read_table(std::string_view bytes, const std::string& file,
                               const ReadOptions& options = {});

/// Every table of a file, in its order. Each block and each dependent variable is one table.
[[nodiscard]] std::vector<Table> read_tables(std::string_view bytes, const std::string& file,
                                             const std::vector<std::string>& columns = {});

/// The one table that `choice` names. An empty choice is allowed where there is only one.
[[nodiscard]] const Table& select_table(const std::vector<Table>& tables, std::string_view choice);

/// One line with the table's number, name, axes, size and qualifiers.
[[nodiscard]] std::string describe(const Table& table);

}  // namespace rapidiff::data
