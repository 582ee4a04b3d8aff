#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/physics/bin.hpp"

namespace rapidiff::data {

using Words = std::initializer_list<std::string_view>;
using Cells = std::vector<std::string_view>;

[[nodiscard]] InputError fault_at(const std::string& file, std::size_t line, std::string_view cause);

/// The user's text in quotes, cut short enough for a message.
[[nodiscard]] std::string in_quotes(std::string_view text);

[[nodiscard]] constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
[[nodiscard]] constexpr bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
[[nodiscard]] bool contains(std::string_view text, std::string_view part);
[[nodiscard]] bool contains_any(std::string_view text, Words parts);
[[nodiscard]] bool is_any(std::string_view text, Words words);
[[nodiscard]] bool equal_ignoring_case(std::string_view a, std::string_view b);
[[nodiscard]] bool starts_ignoring_case(std::string_view text, std::string_view start);

/// "-", "", "nan" and the other ways to say that there is no number.
[[nodiscard]] bool is_missing(std::string_view text);
[[nodiscard]] bool is_infinite(std::string_view text);

/// Removes a number from the front of `text`.
[[nodiscard]] std::optional<double> take_number(std::string_view& text);

/// Removes "0-5", "-0.8 - 0.8" or "0 TO 5" from the front of `text`.
[[nodiscard]] std::optional<physics::Interval> take_range(std::string_view& text);

/// GeV in one eV, MeV, GeV/c and so on. Empty for any other unit.
[[nodiscard]] std::optional<double> gev_in(std::string_view unit);

/// Rounds off the noise of a sum or product of decimal figures, so that 0.1 + 0.2 is the edge 0.3.
[[nodiscard]] double tidy(double value);

struct Line {
  std::string_view text;
  std::size_t number = 0;
};

class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}
  [[nodiscard]] std::optional<Line> next();
  [[nodiscard]] std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
  std::size_t number_ = 0;
};

/// The trimmed cells of a line, without their quotes. A delimiter ' ' stands for any run of spaces and tabs.
/// Splitting stops just past limits::columns.
[[nodiscard]] Cells split_cells(std::string_view line, char delimiter);

/// The line without the blanks and delimiters with which a spreadsheet pads it.
[[nodiscard]] std::string_view without_padding(std::string_view line);

/// The decoded text of a file, gzipped or not.
[[nodiscard]] std::string unpack_text(std::string_view bytes, const std::string& file);

}  // namespace rapidiff::data
