#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace rapidiff::data {

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252. Byte-order marks, zero-width
/// characters and an end mark (Ctrl-Z, NUL) go; a Unicode minus becomes '-' and a no-break space ' '.
/// Throws InputError for a binary file.
[[nodiscard]] std::string decode_text(std::string_view bytes, const std::string& file);

/// Whether decode_text has to guess the code page of some letter.
[[nodiscard]] bool is_legacy_text(std::string_view bytes);

/// A finite number in any locale: "+1.5", "1e3", Fortran's "1.0D+03". Empty if the text is anything else.
/// With `decimal_comma`, "1,5" is read too.
[[nodiscard]] std::optional<double> parse_number(std::string_view text, bool decimal_comma = false);

/// GeV, from "2760", "2.76 TeV" or "486 MeV".
[[nodiscard]] std::optional<double> parse_energy(std::string_view text, bool decimal_comma = false);

[[nodiscard]] std::string_view trim(std::string_view text);

/// ASCII letters in lower case, whatever the locale.
[[nodiscard]] std::string lower_case(std::string_view text);

}  // namespace rapidiff::data
