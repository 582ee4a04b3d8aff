#include <array>
#include <charconv>
#include <cmath>

#include "data/text/scan.hpp"

namespace rapidiff::data {

std::optional<double> take_number(std::string_view& text) {
  auto rest = trim(text);
  if (rest.starts_with('+') && !rest.starts_with("+-")) rest.remove_prefix(1);
  double value = 0;
  const auto read = std::from_chars(rest.data(), rest.data() + rest.size(), value);
  if (read.ec != std::errc() || !std::isfinite(value)) return std::nullopt;
  text = rest.substr(read.ptr - rest.data());
  return value + 0.0;  // -0 becomes 0
}

std::optional<double> parse_number(std::string_view text, bool decimal_comma) {
  text = trim(text);
  std::array<char, 100> plain{};
  if (text.size() >= plain.size()) return std::nullopt;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    plain[i] = c == 'D' || c == 'd' ? 'e' : c == ',' && decimal_comma ? '.' : c;
  }
  std::string_view rest(plain.data(), text.size());
  const auto value = take_number(rest);
  return rest.empty() ? value : std::nullopt;
}

std::optional<physics::Interval> take_range(std::string_view& text) {
  auto rest = text;
  const auto lo = take_number(rest);
  if (!lo) return std::nullopt;
  rest = trim(rest.starts_with('%') ? rest.substr(1) : rest);
  for (const std::string_view separator : {"-", "–", "to"}) {
    if (!starts_ignoring_case(rest, separator)) continue;
    rest.remove_prefix(separator.size());
    const auto hi = take_number(rest);
    if (!hi || *hi < *lo) return std::nullopt;
    text = trim(rest);
    return physics::Interval{*lo, *hi};
  }
  return std::nullopt;
}

std::optional<double> gev_in(std::string_view unit) {
  unit = trim(unit);
  if (starts_ignoring_case(unit, "gev")) return 1;
  if (starts_ignoring_case(unit, "mev")) return 1e-3;
  if (starts_ignoring_case(unit, "tev")) return 1e3;
  if (starts_ignoring_case(unit, "kev")) return 1e-6;
  return std::nullopt;
}

std::optional<double> parse_energy(std::string_view text, bool decimal_comma) {
  text = trim(text);
  for (const std::string_view per_c : {"/c^2", "/c2", "/c²", "/c"}) {
    if (text.ends_with(per_c)) text.remove_suffix(per_c.size());
  }
  const auto unit = text.size() > 3 ? gev_in(text.substr(text.size() - 3)) : std::nullopt;
  if (!unit) return parse_number(text, decimal_comma);
  const auto value = parse_number(text.substr(0, text.size() - 3), decimal_comma);
  if (!value || *unit == 1) return value;
  if (!std::isfinite(*value * *unit)) return std::nullopt;
  return tidy(*value * *unit);
}

double tidy(double value) {
  std::array<char, 32> digits{};
  const auto end = std::to_chars(digits.begin(), digits.end(), value, std::chars_format::scientific, 12).ptr;
  std::from_chars(digits.data(), end, value);
  return value + 0.0;
}

}  // namespace rapidiff::data
