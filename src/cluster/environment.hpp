#pragma once

#include <charconv>
#include <cstdlib>
#include <optional>
#include <string_view>

namespace rapidiff::cluster {

/// The integer that an environment variable starts with, if it is set and has one.
[[nodiscard]] inline std::optional<int> environment_integer(const char* name) {
  const char* value = std::getenv(name);
  std::string_view text = value != nullptr ? value : "";
  while (text.starts_with(' ')) text.remove_prefix(1);
  int number = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc{}) return std::nullopt;
  return number;
}

}  // namespace rapidiff::cluster
