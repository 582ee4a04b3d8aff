#pragma once

#include <string>
#include <string_view>

namespace rapidiff::cli {

namespace exit_status {
constexpr int done = 0;
constexpr int failed = 1;
constexpr int bad_input = 2;
constexpr int resumable = 75;  // EX_TEMPFAIL of sysexits.h
}  // namespace exit_status

/// To standard output. Throws if it cannot be written.
void print_result(std::string_view text);

/// One line to standard error.
void print_notice(const std::string& line);
void print_warning(const std::string& line);

/// The width of standard error, or 0 if it is no terminal that can redraw a line.
[[nodiscard]] int terminal_columns();

}  // namespace rapidiff::cli
