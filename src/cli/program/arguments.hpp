#pragma once

#include <optional>
#include <string>
#include <vector>

namespace rapidiff::cli {

struct Arguments {
  std::string command;
  std::string input;                  ///< the config, data file or archive
  std::vector<std::string> archives;  ///< of `plot` and `compare`
  std::string output;                 ///< the archive or folder
  std::vector<std::string> overrides;
  bool force = false;
  bool resume = false;
  std::optional<std::string> from;
  std::string table;
  std::vector<std::string> columns;
  std::vector<std::string> only;
  bool list = false;
  bool sources = false;
  bool scan = false;         ///< `check` looks at the scan
  std::string command_line;  ///< quoted for a shell
};

/// Prints the answer to --help or --version, and then returns nothing. Throws data::InputError.
[[nodiscard]] std::optional<Arguments> parse_arguments(const std::vector<std::string>& words);

}  // namespace rapidiff::cli
