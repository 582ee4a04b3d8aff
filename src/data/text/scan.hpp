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

/// It ends the reading of a file, where another fault would spoil one table.
class LimitError : public InputError {
 public:
  using InputError::InputError;
};

[[nodiscard]] LimitError past_limit(const std::string& file, std::size_t line, std::size_t limit,
                                    std::string_view what);

/// The user's text in quotes, cut short enough for a message.
[[nodiscard]] std::string in_quotes(std::string_view text, std::size_t longest = 80);

[[nodiscard]] constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
[[nodiscard]] constexpr bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
[[nodiscard]] bool contains(std::string_view text, std::string_view part);
[[nodiscard]] bool contains_any(std::string_view text, Words parts);
[[nodiscard]] std::size_t occurrences(std::string_view text, std::string_view part);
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

/// Whether the cells are `first`, `first` + 1 and so on, written as whole numbers.
[[nodiscard]] bool counts_from(const Cells& cells, std::size_t first);

/// The line without the blanks and delimiters with which a spreadsheet pads it.
[[nodiscard]] std::string_view without_padding(std::string_view line);

/// The bytes of a file, unzipped if they are gzipped.
[[nodiscard]] std::string gunzipped(std::string_view bytes, const std::string& file);

void check_unzipped_size(std::size_t size, const std::string& file);

/// As decode_text, but it names the binary formats that people have tables in.
[[nodiscard]] std::string decode_table(std::string_view bytes, const std::string& file);

}  // namespace rapidiff::data
