#pragma once

#include <string>
#include <string_view>

namespace rapidiff::cli {

/// The user's text, with nothing in it that LaTeX would take for a command.
[[nodiscard]] std::string latex_text(std::string_view text);

/// For math mode.
[[nodiscard]] std::string latex_number(double value, int digits);

/// For math mode: the value, rounded to match its error if it has one.
[[nodiscard]] std::string with_error(double value, double error);

/// Writes figures to the decimal place of the second digit of an error.
class Rounding {
 public:
  explicit Rounding(double error);
  [[nodiscard]] std::string operator()(double value) const;

 private:
  int place_;
};

}  // namespace rapidiff::cli
