#include "cli/text_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "data/tree/document.hpp"

namespace rapidiff::cli {
namespace {

std::vector<std::size_t> column_widths(const std::vector<TextRow>& rows) {
  std::vector<std::size_t> widths;
  for (const TextRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t k = 0; k < row.size(); ++k)
      widths[k] = std::max(widths[k], data::character_count(row[k]));
  }
  return widths;
}

}  // namespace

std::string text_table(const std::vector<TextRow>& rows, const std::string& alignment) {
  const std::vector<std::size_t> widths = column_widths(rows);
  std::string table;
  for (const TextRow& row : rows) {
    std::string line;
    for (std::size_t k = 0; k < row.size(); ++k) {
      const std::string padding(widths[k] - data::character_count(row[k]), ' ');
      line +=
          "  " + (alignment[std::min(k, alignment.size() - 1)] == '<' ? row[k] + padding : padding + row[k]);
    }
    table += line.erase(line.find_last_not_of(' ') + 1) + '\n';
  }
  return table;
}

std::string text_blocks(const std::vector<TextRow>& rows, const std::string& alignment, std::size_t labels,
                        std::size_t group) {
  constexpr std::size_t page_width = 110;
  const std::vector<std::size_t> widths = column_widths(rows);
  const auto width = [&](std::size_t first, std::size_t end) {
    return std::accumulate(widths.data() + first, widths.data() + end, 2 * (end - first));
  };
  std::string all_columns = alignment;
  while (all_columns.size() < widths.size()) all_columns += alignment.substr(alignment.size() - group);
  std::string text;
  for (std::size_t first = labels, end = 0; first < widths.size(); first = end) {
    end = first + group;
    while (end + group <= widths.size() && width(0, labels) + width(first, end + group) <= page_width)
      end += group;
    std::vector<TextRow> block(rows.size());
    for (std::size_t r = 0; r < rows.size(); ++r) {
      for (std::size_t k = 0; k < std::min(end, rows[r].size()); ++k) {
        if (k < labels || k >= first) block[r].push_back(rows[r][k]);
      }
    }
    if (!text.empty()) text += '\n';
    text += text_table(block, all_columns);
  }
  return text;
}

std::vector<std::size_t> heaviest(const std::vector<double>& weights, std::size_t count) {
  std::vector<std::size_t> order(weights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](std::size_t k) { return std::isnan(weights[k]) ? INFINITY : -weights[k]; });
  order.resize(std::min(count, order.size()));
  std::ranges::sort(order);
  return order;
}

std::string short_list(const std::vector<std::string>& items, std::size_t count) {
  const std::size_t listed = std::min(count, items.size());
  const std::string list = fmt::format("{}", fmt::join(items.data(), items.data() + listed, ", "));
  return listed == items.size() ? list : fmt::format("{} and {} more", list, items.size() - listed);
}

std::string single_line(const std::string& text) {
  std::string line;
  for (const char c : text) {
    if (static_cast<unsigned char>(c) > ' ' && c != '\x7F') {
      line += c;
    } else if (!line.empty() && line.back() != ' ') {
      line += ' ';
    }
  }
  if (line.ends_with(' ')) line.pop_back();
  return line;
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
