#pragma once

#include <string>
#include <vector>

namespace rapidiff::cli {

using TextRow = std::vector<std::string>;

/// Lines up rows in columns, indented by two spaces. `alignment` has '<' or '>' for each column; its last
/// entry serves all further ones.
[[nodiscard]] std::string text_table(const std::vector<TextRow>& rows, const std::string& alignment);

/// The same in blocks of about 110 characters' width, each of which repeats the first `labels` columns. The
/// others stay together in groups of `group`, and repeat the end of `alignment`.
[[nodiscard]] std::string text_blocks(const std::vector<TextRow>& rows, const std::string& alignment,
                                      std::size_t labels, std::size_t group = 1);

/// The positions of the `count` highest weights, in their own order. NaN comes last.
[[nodiscard]] std::vector<std::size_t> heaviest(const std::vector<double>& weights, std::size_t count);

/// "a, b, c and 4 more".
[[nodiscard]] std::string short_list(const std::vector<std::string>& items, std::size_t count);

/// The user's text, with one space for each run of spaces and control characters.
[[nodiscard]] std::string single_line(const std::string& text);

/// `value` to `digits` significant figures, with an exponent only where it is very large or small.
[[nodiscard]] std::string significant(double value, int digits);

}  // namespace rapidiff::cli
