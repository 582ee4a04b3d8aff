#pragma once

#include <string>
#include <vector>

namespace rapidiff::cli {

using TextRow = std::vector<std::string>;

/// Lines up rows in columns, indented by two spaces. `alignment` has '<' or '>' for each column; its last
/// entry serves all further ones.
[[nodiscard]] std::string text_table(const std::vector<TextRow>& rows, const std::string& alignment);

/// `value` to `digits` significant figures, with an exponent only where it is very large or small.
[[nodiscard]] std::string significant(double value, int digits);

}  // namespace rapidiff::cli
