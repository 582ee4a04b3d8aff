#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace rapidiff::data {

/// A value with its errors in one cell: "1615 +- 3 (stat) +- 39", "1615^{+3}_{-4}", "1.615(39)" or
/// "(1.615+/-0.039)e+03".
struct Measured {
  struct Error {
    std::string_view up, down;  ///< `down` is empty for a symmetric error
    std::string_view label;
  };
  std::string_view value;
  std::vector<Error> errors;
  std::optional<double> value_factor{}, error_factor{};
};

/// Empty for a plain number.
[[nodiscard]] std::optional<Measured> parse_measured(std::string_view cell);

/// Errors without a label are "error" if there is one. Of several, the statistical one comes first.
[[nodiscard]] std::string_view usual_label(std::size_t index, std::size_t count);

/// Removes "±", "+-", "+/-" or "\pm" from the front of `text`, if it is there.
bool take_plus_minus(std::string_view& text);

/// Fortran leaves out the E of an exponent with three digits: "0.1660-101".
[[nodiscard]] std::optional<double> parse_bare_exponent(std::string_view cell);

/// "<1500", ">= 3" or "≤ 2".
[[nodiscard]] bool is_limit(std::string_view cell);

/// A number, a percentage, or one of the above.
[[nodiscard]] bool is_figure(std::string_view cell);

}  // namespace rapidiff::data
