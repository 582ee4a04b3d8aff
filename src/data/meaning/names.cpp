#include <array>
#include <utility>

#include "data/meaning/meaning.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 27> spellings{{
    {"\\mathrm", ""}, {"\\mathit", ""}, {"\\textrm", ""}, {"\\text", ""}, {"\\rm", ""}, {"\\it", ""},
    {"\\left", ""},   {"\\right", ""},  {"\\cdot", ""},   {"\\,", ""},    {"\\;", ""},  {"\\!", ""},
    {"\\perp", "t"},  {"⊥", "t"},       {"η", "eta"},     {"Η", "eta"},   {"π", "pi"},  {"²", "2"},
    {"³", "3"},       {"¹", "1"},       {"⁻", "-"},       {"√", "sqrt"},  {"–", "-"},   {"·", ""},
    {"σ", "sigma"},   {"Δ", "d"},       {"±", "err"},
}};

bool is_unit(std::string_view text) {
  const auto plain = canonical(text);
  return contains_any(plain, {"gev", "mev", "tev", "kev"}) || is_any(plain, {"%", "pct", "percent"});
}

Heading cut_out(std::string_view heading, std::size_t from, std::size_t to, std::string_view unit) {
  const auto name = std::string(trim(heading.substr(0, from))) + std::string(heading.substr(to));
  return {std::string(trim(name)), std::string(trim(unit))};
}

}  // namespace

std::string canonical(std::string_view name) {
  std::string plain;
  while (!name.empty()) {
    std::size_t length = 0;
    for (const auto& spelling : spellings) {
      if (name[0] != '\\' && (name[0] & 0x80) == 0) break;
      if (!name.starts_with(spelling.first)) continue;
      plain += spelling.second;
      length = spelling.first.size();
      break;
    }
    if (length == 0 && !contains(" \t\n${}_^*\\~'\"", name.substr(0, 1))) plain += name[0];
    name.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return lower_case(plain);
}

Heading split_unit(std::string_view heading) {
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
    if (at == lower.npos || at == 0 || !lower.starts_with("p")) continue;
    const std::size_t joined = contains("_/ ,", heading.substr(at - 1, 1)) ? 1 : 0;
    return cut_out(heading, at - joined, at + unit.size(), heading.substr(at, unit.size()));
  }
  return {std::string(trim(heading)), ""};
}

Axis axis_named(std::string_view name, std::string_view unit) {
  const Heading heading = split_unit(name);
  Axis axis{AxisKind::other, heading.name, trim(unit).empty() ? heading.unit : std::string(trim(unit)),
            false};
  std::string plain = canonical(heading.name);
  axis.absolute = plain.starts_with("abs") || plain.starts_with('|');
  if (plain.starts_with("abs")) plain.erase(0, 3);
  if (plain.starts_with('(')) plain.erase(0, 1);
  std::erase(plain, '|');
  plain = plain.substr(0, plain.find_first_of("()"));  // the particle of "PT(P=3)" or "YRAP(PI+)"

  if (is_any(plain, {"eta", "etarap", "pseudorapidity", "etalab", "etacm", "etacms"}))
    axis.kind = AxisKind::eta;
  if (is_any(plain, {"y", "yrap", "rapidity", "rap", "ycm", "ycms"})) axis.kind = AxisKind::y;
  if (is_any(plain, {"pt", "pperp", "transversemomentum"})) axis.kind = AxisKind::pT;
  if (is_any(plain, {"", "x", "x1", "x2", "x3", "xval", "bin"})) axis.kind = AxisKind::unnamed;
  if (axis.kind == AxisKind::eta) axis.name = "eta";
  if (axis.kind == AxisKind::y) axis.name = "y";
  if (axis.kind == AxisKind::pT) axis.name = "pT";
  if (axis.kind == AxisKind::unnamed) axis.name = plain.size() == 2 ? plain : "x";
  return axis;
}

std::vector<Qualifier> qualifiers_in(std::string_view comment) {
  std::vector<Qualifier> found;
  for (const auto part : split_cells(comment, ';')) {
    const auto at = part.find_first_of(":=");
    if (at == part.npos || at == 0 || at > 40 || contains(part.substr(0, at), ",")) continue;
    const Heading heading = split_unit(part.substr(0, at));
    const auto value = trim(part.substr(at + 1));
    if (value.empty()) continue;
    found.push_back({heading.name, value.ends_with(heading.unit) ? "" : heading.unit, std::string(value)});
  }
  return found;
}

void add_note(Table& table, const std::string& text) { table.notes.push_back(table.file + ": " + text); }

}  // namespace rapidiff::data
