#include "data/text/scan.hpp"

#include <algorithm>

#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

constexpr std::string_view blanks = " \t\n";

constexpr char lower_letter(char c) { return is_letter(c) ? static_cast<char>(c | 0x20) : c; }

/// The index of the quote that closes the cell at the front of `text`, or 0 if that cell is not quoted.
std::size_t closing_quote(std::string_view text, char delimiter) {
  if (text.empty() || (text[0] != '"' && text[0] != '\'')) return 0;
  // No heading is this long, or has many stray quotes. The bounds keep unclosed quotes from taking quadratic
  // time.
  text = text.substr(0, 2000);
  int strays = 0;
  for (auto at = text.find(text[0], 1); at != text.npos && strays < 4; at = text.find(text[0], at + 1)) {
    const auto after = text.substr(at + 1);
    if (after.starts_with(text[0])) {
      ++at;
      continue;
    }
    const auto next = after.find_first_not_of(delimiter == '\t' ? " " : " \t");
    if (next == after.npos || after[next] == delimiter || (delimiter == ' ' && next > 0)) return at;
    ++strays;
  }
  return 0;
}

}  // namespace

InputError fault_at(const std::string& file, std::size_t line, std::string_view cause) {
  return InputError(file + ":" + std::to_string(line) + ": " + std::string(cause));
}

LimitError past_limit(const std::string& file, std::size_t line, std::size_t limit, std::string_view what) {
  return LimitError(
      fault_at(file, line, "past the limit of " + std::to_string(limit) + " " + std::string(what)).what());
}

std::string in_quotes(std::string_view text, std::size_t longest) {
  std::size_t length = std::min(text.size(), longest);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::replace(shown.begin(), shown.end(), '\n', ' ');
  return "'" + shown + (length < text.size() ? "...'" : "'");
}

std::string_view trim(std::string_view text) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t' || c == '\n'; };
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  std::transform(lower.begin(), lower.end(), lower.begin(), lower_letter);
  return lower;
}

bool contains(std::string_view text, std::string_view part) { return text.find(part) != text.npos; }

bool contains_any(std::string_view text, Words parts) {
  return std::any_of(parts.begin(), parts.end(), [&](auto part) { return contains(text, part); });
}

std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != text.npos; at = text.find(part, at + 1)) ++count;
  return count;
}

bool is_any(std::string_view text, Words words) {
  return std::any_of(words.begin(), words.end(), [&](auto word) { return equal_ignoring_case(text, word); });
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return lower_letter(x) == lower_letter(y); });
}

bool starts_ignoring_case(std::string_view text, std::string_view start) {
  return equal_ignoring_case(text.substr(0, start.size()), start);
}

bool is_missing(std::string_view text) {
  return is_any(trim(text), {"", "-", "--", "---", "—", "nan", "-nan", "+nan", ".nan", "na", "n/a", "#n/a",
                             "null", "none", "~"});
}

bool is_infinite(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+') || text.starts_with('-')) text.remove_prefix(1);
  return is_any(text, {"inf", ".inf", "infinity"});
}

std::optional<Line> Lines::next() {
  if (rest_.empty()) return std::nullopt;
  const auto end = std::min(rest_.find('\n'), rest_.size());
  const Line line{rest_.substr(0, end), ++number_};
  rest_.remove_prefix(std::min(end + 1, rest_.size()));
  return line;
}

Cells split_cells(std::string_view line, char delimiter) {
  const bool by_blanks = delimiter == ' ';
  if (by_blanks) line = trim(line);
  Cells cells;
  cells.reserve(8);
  while (cells.size() <= limits::columns) {
    line.remove_prefix(std::min(line.find_first_not_of(delimiter == '\t' ? " " : blanks), line.size()));
    const auto quote = closing_quote(line, delimiter);
    const auto end = by_blanks ? line.find_first_of(blanks, quote) : line.find(delimiter, quote);
    cells.push_back(trim(quote > 0 ? line.substr(1, quote - 1) : line.substr(0, end)));
    if (end == line.npos) break;
    line.remove_prefix(end + 1);
  }
  return cells;
}

bool counts_from(const Cells& cells, std::size_t first) {
  return std::all_of(cells.begin(), cells.end(), [&](auto cell) { return cell == std::to_string(first++); });
}

std::string_view without_padding(std::string_view line) {
  line = line.substr(0, line.find_last_not_of(" \t,;") + 1);
  return line.find_first_not_of(" \t,;\"") == line.npos ? std::string_view() : trim(line);
}

}  // namespace rapidiff::data
