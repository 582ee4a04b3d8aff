#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "rapidiff/data/table.hpp"

namespace rapidiff::data {

struct ReadOptions {
  std::string table;  ///< a number from 1, a name, a YODA path, or a qualifier such as "0-5"
  /// Names for plain columns or for the axes of another format, and overrulings such as "sys=percent"
  std::vector<std::string> columns;
};

/// The bytes of a file; or a folder's tables as a tar archive, which depends on their paths and contents
/// alone.
[[nodiscard]] std::string read_file_or_folder(const std::filesystem::path& path);

/// The table that `options` chooses from a file in any known format, gzipped or not, or from a zip or tar.
/// `file` only names it in messages. Throws InputError; so does a choice that fits no table or several.
[[nodiscard]] Table read_table(std::string_view bytes, const std::string& file,
                               const ReadOptions& options = {});

/// Every table of a file, in its order. Each block and each dependent variable is one table.
[[nodiscard]] std::vector<Table> read_tables(std::string_view bytes, const std::string& file,
                                             const std::vector<std::string>& columns = {});

/// The one table that `choice` names. An empty choice is allowed where there is only one.
[[nodiscard]] const Table& select_table(const std::vector<Table>& tables, std::string_view choice);

/// How many tables `choice` fits.
[[nodiscard]] std::size_t count_tables(const std::vector<Table>& tables, std::string_view choice);

/// One line with the table's number, name, axes, size and qualifiers.
[[nodiscard]] std::string describe(const Table& table);

}  // namespace rapidiff::data
