#include "cli/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace rapidiff::cli {

std::string text_table(const std::vector<TextRow>& rows, const std::string& alignment) {
  const auto length = [](const std::string& text) -> std::size_t {
    return std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xC0) != 0x80; });  // of UTF-8
  };
  std::vector<std::size_t> widths;
  for (const TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], length(row[k]));
  }
  std::string table;
  for (const TextRow& row : rows) {
    std::string line;
    for (std::size_t k = 0; k < row.size(); ++k) {
      const std::string padding(widths[k] - length(row[k]), ' ');
      line +=
          "  " + (alignment[std::min(k, alignment.size() - 1)] == '<' ? row[k] + padding : padding + row[k]);
    }
    table += line.erase(line.find_last_not_of(' ') + 1) + '\n';
  }
  return table;
}

std::string significant(double value, int digits) {
  const double size = std::abs(value);
  if (!(size >= 1e-4 && size < 1e9) || value == std::round(value)) {
    return fmt::format("{:.{}g}", value, size < 1e9 && size >= 1 ? 9 : digits);
  }
  return fmt::format("{:.{}f}", value,
                     std::max(digits - 1 - static_cast<int>(std::floor(std::log10(size))), 0));
}

}  // namespace rapidiff::cli
