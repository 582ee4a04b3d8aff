#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace rapidiff::data {

/// One word of a heading. The vocabulary in words.cpp lists the spellings of each kind.
struct Word {
  // clang-format off
  enum Kind {
    // What is measured, or what an error is of
    unknown, number, plain, particle, cause, normalisation, confidence, coordinate, eta, y, pT, x, yield, symbol, correlation,
    // What the column holds of it
    value, position, error, plus_minus, stat, sys, total, width, half_width,
    // How the figures are meant
    lower, upper, minus, plus, percent, permille, fraction, relative, absolute, sizes, shifts, bounds, independent,
    filler
  };
  // clang-format on

  std::string text;  ///< in lower case
  Kind kind = unknown;
  bool is_divisor = false;  ///< it follows a '/'
  bool is_aside = false;    ///< in parentheses, after other words

  [[nodiscard]] bool is(std::initializer_list<Kind> kinds) const;
  [[nodiscard]] bool is_subject() const { return kind < value; }
  [[nodiscard]] bool is_modifier() const { return kind >= lower; }
};

/// The text with LaTeX's markup and Unicode's symbols spelt out, between two `gap`s.
[[nodiscard]] std::string spelt_out(std::string_view text, std::string_view gap);

/// The words of spelt-out text, whether they are joined as in "pT_min", "ptmin" or "StatErr".
[[nodiscard]] std::vector<Word> words_of(std::string_view text);

}  // namespace rapidiff::data
