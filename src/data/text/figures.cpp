#include "data/text/figures.hpp"

#include <algorithm>
#include <cmath>

#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

bool take_any(std::string_view& text, Words starts) {
  const auto* start = std::find_if(starts.begin(), starts.end(), [&](auto s) { return text.starts_with(s); });
  if (start != starts.end()) text.remove_prefix(start->size());
  return start != starts.end();
}

void skip_markup(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t$^_{}/"), text.size()));
}

/// Removes a number, with its "%", and the markup around it. Empty if there is none.
std::string_view take_figure(std::string_view& text) {
  skip_markup(text);
  std::size_t end = 0;
  while (end < text.size() &&
         (contains("0123456789.,eEdD", text.substr(end, 1)) ||
          (contains("+-", text.substr(end, 1)) && (end == 0 || is_letter(text[end - 1]))))) {
    ++end;
  }
  if (!parse_number(text.substr(0, end), true)) return {};
  const auto figure = text.substr(0, text.substr(end, 1) == "%" ? end + 1 : end);
  text.remove_prefix(figure.size());
  skip_markup(text);
  return figure;
}

/// "(1.615+/-0.039)e+03", or "1.615(39)e+03", whose error counts in the value's last digit.
std::optional<Measured> parse_parenthesised(std::string_view cell) {
  const auto open = cell.find('(');
  const auto close = cell.find(')');
  const auto exponent = cell.substr(close + 1);
  const auto factor = parse_number("1" + std::string(exponent));
  if (open > close || !factor || *factor > 1e100 || !(exponent.empty() || is_letter(exponent[0])))
    return std::nullopt;
  const auto value = cell.substr(0, open);
  const auto inside = cell.substr(open + 1, close - open - 1);
  std::optional<Measured> measured =
      value.empty() ? parse_measured(inside) : Measured{value, {{inside, "", ""}}};
  if (!measured) return std::nullopt;
  measured->value_factor = measured->error_factor = factor;
  if (value.empty()) return measured;
  if (!parse_number(value, true) || std::any_of(value.begin(), value.end(), is_letter) ||
      value.ends_with(' ') || inside.empty() || !std::all_of(inside.begin(), inside.end(), is_digit))
    return std::nullopt;
  const auto decimals = value.size() - std::min(value.find_first_of(".,"), value.size() - 1) - 1;
  measured->error_factor = *factor / std::pow(10.0, decimals);
  return measured;
}

}  // namespace

bool take_plus_minus(std::string_view& text) { return take_any(text, {"±", "+-", "+/-", "$\\pm$", "\\pm"}); }

std::optional<Measured> parse_measured(std::string_view cell) {
  if (auto measured = cell.find(')') == cell.npos ? std::nullopt : parse_parenthesised(cell)) return measured;
  if (cell.find_first_of("+\\\xC2", 1) == cell.npos || parse_number(cell, true)) return std::nullopt;
  Measured measured{take_figure(cell), {}};
  while (!cell.empty() && !measured.value.empty() && measured.errors.size() < 100) {
    Measured::Error& error = measured.errors.emplace_back();
    const bool is_symmetric = take_plus_minus(cell);
    error.up = take_figure(cell);
    if (!is_symmetric) error.down = take_figure(cell);
    if (error.down.starts_with('+')) std::swap(error.up, error.down);
    if (is_symmetric ? error.up.empty() : !error.up.starts_with('+') || !error.down.starts_with('-'))
      return std::nullopt;
    if (const auto close = cell.find(')'); cell.starts_with('(') && close != cell.npos) {
      error.label = cell.substr(1, close - 1);
      cell.remove_prefix(close + 1);
      skip_markup(cell);
    }
  }
  return cell.empty() && !measured.errors.empty() ? std::optional(measured) : std::nullopt;
}

std::string_view usual_label(std::size_t index, std::size_t count) {
  return count == 1 ? "error" : index == 0 ? "stat" : "sys";
}

std::optional<double> parse_bare_exponent(std::string_view cell) {
  const auto sign = cell.find_last_of("+-");
  const std::size_t point = cell.starts_with('-') ? 2 : 1;
  if (sign == cell.npos || sign + 4 != cell.size() || cell[sign + 1] == '0' || cell.find('.') > point)
    return std::nullopt;
  return parse_number(std::string(cell).insert(sign, "e"));
}

bool is_limit(std::string_view cell) {
  take_any(cell, {"$"});
  return take_any(cell, {"<=", ">=", "<", ">", "≤", "≥", "\\leq", "\\geq", "\\le", "\\ge", "\\lt", "\\gt"}) &&
         !take_figure(cell).empty();
}

bool is_figure(std::string_view cell) {
  if (cell.ends_with('%')) cell.remove_suffix(1);
  return parse_number(cell, true) || parse_measured(cell) || parse_bare_exponent(cell) || is_limit(cell);
}

}  // namespace rapidiff::data
