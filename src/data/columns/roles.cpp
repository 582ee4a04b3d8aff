#include "data/columns/roles.hpp"

#include "data/meaning/meaning.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

constexpr std::string_view joiners = " _-.,";

/// Removes the first of the words that ends or starts `name`, with what joins it to the rest.
bool strip_suffix(std::string_view& name, Words words) {
  for (const auto word : words) {
    if (name.size() < word.size() || !equal_ignoring_case(name.substr(name.size() - word.size()), word))
      continue;
    name.remove_suffix(word.size());
    name = name.substr(0, name.find_last_not_of(joiners) + 1);
    return true;
  }
  return false;
}

bool strip_prefix(std::string_view& name, Words words) {
  for (const auto word : words) {
    if (!starts_ignoring_case(name, word)) continue;
    name.remove_prefix(word.size());
    name.remove_prefix(std::min(name.find_first_not_of(joiners), name.size()));
    return true;
  }
  return false;
}

struct SidedName {
  std::string_view name;
  Role::Side side = Role::both;
  bool by_sign = false;  ///< "+" and "down" mark an error; "low" and "max" may mark an edge
};

SidedName split_side(std::string_view name) {
  if (strip_suffix(name, {"+-", "+/-"}) || strip_prefix(name, {"+-", "+/-"}))
    return {name.empty() ? "err" : name};
  if (strip_suffix(name, {"+", "(+)", "plus"}) || strip_prefix(name, {"+", "plus"}))
    return {name, Role::upper, true};
  if (strip_suffix(name, {"-", "(-)", "minus", "down", "_dn", " dn", "errdn"}) ||
      strip_prefix(name, {"-", "minus", "down"})) {
    return {name, Role::lower, true};
  }
  strip_suffix(name, {"edge"});
  if (strip_suffix(name, {"lower", "low", "lo", "min", "from"}) ||
      strip_prefix(name, {"lower", "low", "lo_", "min_", "min "})) {
    return {name, Role::lower};
  }
  if (strip_suffix(name, {"upper", "high", "hi", "max", "up", "_to", " to"}) ||
      strip_prefix(name, {"upper", "high", "hi_", "max_", "max ", "up_", "up "})) {
    return {name, Role::upper};
  }
  return {name};
}

/// The column of a bin's width or half width: "ex", "xerr", "eta_err", "pT_width".
std::optional<Role> width_role(std::string_view name, Role::Side side) {
  const std::string plain = canonical(name);
  if (is_any(plain, {"exl", "exh"}))
    return Role{Role::half_width, plain == "exl" ? Role::lower : Role::upper};
  if (is_any(plain, {"ex", "dx"})) return Role{Role::half_width, side};
  std::string_view rest = plain;
  const bool half = strip_suffix(rest, {"halfwidth"});
  if (half || strip_suffix(rest, {"binwidth", "width"})) {
    return Role{half ? Role::half_width : Role::width, side, axis_named(rest)};
  }
  if (!strip_suffix(rest, {"error", "err"}) && !strip_prefix(rest, {"error", "err"})) return std::nullopt;
  const Axis axis = axis_named(rest);
  if (rest.empty() || axis.kind == AxisKind::other) return std::nullopt;
  return Role{Role::half_width, side, axis};
}

/// "error", "stat", "sys" and "total" in their many spellings; any other label stays as it is.
std::string error_label(std::string_view name) {
  std::string plain = canonical(name);
  std::erase_if(plain, [](char c) { return !is_letter(c) && !is_digit(c); });
  std::string_view rest = plain;
  const Words words = {"uncertainty", "errors", "error", "err", "unc", "sigma", "ey", "dy"};
  strip_suffix(rest, words) || strip_prefix(rest, words);
  if (is_any(rest, {"", "e", "y", "value", "val"})) return "error";
  if (is_any(rest, {"stat", "stats", "statistical", "estat"})) return "stat";
  if (is_any(rest, {"sys", "syst", "systematic", "esys"})) return "sys";
  if (is_any(rest, {"total", "tot", "statsys", "statsyst"})) return "total";
  return std::string(name);
}

bool names_an_error(std::string plain) {
  // These hold the letters of an error's name by chance.
  for (const std::string_view word :
       {"uncorrected", "corrected", "correction", "status", "state", "func", "trunc"}) {
    if (const auto at = plain.find(word); at != plain.npos) plain.replace(at, word.size(), "?");
  }
  if (plain.ends_with("system")) return false;
  return contains_any(plain, {"err", "stat", "sys", "unc", "corr"}) ||
         is_any(plain, {"e", "ey", "dy", "sigma", "total", "tot"});
}

}  // namespace

Role role_of(std::string_view heading) {
  const Heading parts = split_unit(heading);
  std::string_view name = parts.name;
  if (is_any(name, {"", "-", "_", "skip", "ignore", "unused", "index", "n", "no", "no."}) ||
      // What `rapidiff export` writes beside the values
      is_any(name, {"model", "model_error", "numerical_error", "residual", "shifted_residual"}) ||
      name.starts_with("share_")) {
    return {Role::skip};
  }
  const bool percent =
      strip_suffix(name, {"%", "pct", "percent"}) || is_any(canonical(parts.unit), {"%", "pct", "percent"});
  if (is_any(name, {"eyl", "eyh"})) name = is_any(name, {"eyl"}) ? "ey-" : "ey+";
  const SidedName sided = split_side(name);
  const std::string plain = canonical(sided.name);
  if (auto role = width_role(sided.name, sided.side)) return *role;

  const bool is_error = names_an_error(plain);
  if (!is_error && claims_of_quantity(parts.name).invariant.has_value()) return {Role::value};
  if (is_error || sided.by_sign) {
    // A relative error may be a fraction or a percentage.
    if (!percent && (plain.starts_with("rel") || plain.ends_with("rel") || contains(plain, "frac")))
      return {Role::unknown};
    return {Role::error, sided.side, {}, error_label(sided.name), percent};
  }
  if (is_any(plain, {"value", "values", "val", "yval", "yield", "data"})) {
    return {sided.side == Role::both ? Role::value : Role::unknown};  // "value_min" is no edge
  }
  if (sided.side != Role::both) return {Role::edge, sided.side, axis_named(sided.name, parts.unit)};
  strip_suffix(name, {"centre", "center", "mid", "mean"});
  const Axis axis = axis_named(name, parts.unit);
  return {axis.kind == AxisKind::other ? Role::unknown : Role::centre, Role::both, axis};
}

}  // namespace rapidiff::data
