#include <algorithm>
#include <cmath>

#include "data/heading/heading.hpp"
#include "data/heading/words.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

bool is_unit(std::string_view text) {
  return has_energy_unit(text) || is_any(canonical(text), {"%", "pct", "percent"});
}

bool names_momentum(std::string_view text) {
  const std::string plain = canonical(text);
  return plain.starts_with('p') || plain.starts_with("<p") || plain.starts_with("meanp") ||
         plain.starts_with("transverse");
}

NameAndUnit cut_out(std::string_view heading, std::size_t from, std::size_t to, std::string_view unit) {
  const auto name = std::string(trim(heading.substr(0, from))) + std::string(heading.substr(to));
  return {std::string(trim(name)), std::string(trim(unit))};
}

/// Removes "1e-3", "10^{-3}" or "10**3" from the front of `text`, or "1000" if it `follows_operator`.
std::optional<double> take_power(std::string_view& text, bool follows_operator) {
  auto rest = text;
  const auto number = take_number(rest);
  if (!number) return std::nullopt;
  double exponent = std::log10(*number);
  if (number == 10 && (trim(rest).starts_with('^') || trim(rest).starts_with("**"))) {
    const auto markup = rest.substr(0, rest.find_first_not_of(" ^*{(+-"));
    rest.remove_prefix(markup.size());
    exponent = take_number(rest).value_or(1) * (contains(markup, "-") ? -1 : 1);
  } else if (!contains_any(text.substr(0, text.size() - rest.size()), {"e", "E"}) &&
             (!follows_operator || number == 1)) {
    return std::nullopt;
  }
  if (exponent != std::round(exponent) || std::abs(exponent) > 30) return std::nullopt;
  text = rest;
  return tidy(std::pow(10.0, exponent));
}

}  // namespace

std::string canonical(std::string_view name) {
  std::string plain = lower_case(spelt_out(name, ""));
  std::erase_if(plain, [](char c) { return contains(" \t\n${}_^*\\~#'\"", {&c, 1}); });
  return plain;
}

bool has_energy_unit(std::string_view text) {
  return contains_any(canonical(text), {"gev", "mev", "tev", "kev"});
}

NameAndUnit split_unit(std::string_view heading) {
  const auto close = heading.rfind(']');
  if (const auto open = heading.rfind('[', close);
      close != heading.npos && open != heading.npos && open > 0) {
    return cut_out(heading, open, close + 1, heading.substr(open + 1, close - open - 1));
  }
  const auto lower = lower_case(heading);
  if (const auto in = lower.rfind(" in "); in != lower.npos && is_unit(heading.substr(in + 4))) {
    return cut_out(heading, in, heading.size(), heading.substr(in + 4));
  }
  // A unit in parentheses may hold more of them, and be followed by a power: "(GeV/c)^-2".
  std::size_t open = 0;
  for (std::size_t at = 0, depth = 0; at < heading.size(); ++at) {
    if (heading[at] == '(' && depth++ == 0) open = at;
    if (heading[at] != ')' || depth == 0 || --depth > 0) continue;
    const auto inside = heading.substr(open + 1, at - open - 1);
    if (open == 0 || !is_unit(inside)) continue;
    if (contains_any(heading.substr(at + 1, 1), {"^", "*"})) {
      return cut_out(heading, open, heading.size(), heading.substr(open));
    }
    return cut_out(heading, open, at + 1, inside);
  }
  for (const std::string_view unit : {"gev/c", "mev/c", "gev", "mev"}) {
    const auto at = lower.find(unit);
    if (at == lower.npos || at == 0 || !names_momentum(heading.substr(0, at))) continue;
    const std::size_t joined = contains("_/ ,", heading.substr(at - 1, 1)) ? 1 : 0;
    return cut_out(heading, at - joined, at + unit.size(), heading.substr(at, unit.size()));
  }
  return {std::string(trim(heading)), ""};
}

int inverse_power(std::string_view unit, std::string_view energy) {
  std::string plain = canonical(unit);
  std::erase_if(plain, [](char c) { return c == '(' || c == ')'; });
  const auto at = plain.find(energy);
  if (at == plain.npos) return 0;
  auto rest = std::string_view(plain).substr(at + energy.size());
  if (rest.starts_with("/c")) rest.remove_prefix(2);
  if (rest.starts_with("-1")) return 1;
  if (rest.starts_with("-2")) return 2;
  if (!contains_any(plain.substr(0, at), {"/", "per"})) return 0;
  return rest.starts_with('2') ? 2 : 1;
}

std::optional<double> take_power_of_ten(std::string& text) {
  for (auto at = text.find('1'); at != text.npos; at = text.find('1', at + 1)) {
    if (at > 0 && (is_digit(text[at - 1]) || text[at - 1] == '.')) continue;
    const auto before = trim(std::string_view(text).substr(0, at));
    const char mark = before.empty() ? ' ' : before.back();
    const bool ends_a_word = before.size() > 1 && is_letter(before[before.size() - 2]);
    const bool has_operator = mark == '*' || mark == '/' || ((mark == 'x' || mark == 'X') && !ends_a_word);
    auto rest = std::string_view(text).substr(at);
    const bool multiplies = text[std::min(text.find_first_not_of("0 ", at + 1), text.size())] == '*';
    const auto power = take_power(rest, has_operator || multiplies);
    if (!power) continue;
    const std::size_t begin = has_operator ? text.rfind(mark, at) : at;
    text.replace(begin, text.size() - rest.size() - begin, " ");
    return mark == '/' ? 1 / *power : *power;
  }
  return std::nullopt;
}

}  // namespace rapidiff::data
