#include <algorithm>

#include "data/meaning/meaning.hpp"
#include "data/text/scan.hpp"
#include "rapidiff/data/checks.hpp"

namespace rapidiff::data {
namespace {

using physics::Interval;

/// Every energy of "2760", "5.02 TeV" or "62.4 | 200"; nothing for a range.
std::vector<double> energies_in(const Qualifier& qualifier) {
  std::vector<double> energies;
  for (auto text : split_cells(qualifier.value, '|')) {
    const auto value = take_number(text);
    const auto unit = gev_in(canonical(trim(text).empty() ? qualifier.unit : text));
    if (!value || (!unit && !trim(text).empty())) return {};
    energies.push_back(*value * unit.value_or(1));
  }
  return energies;
}

/// The energies of a remark such as "Au+Au at 19.6 GeV" or "sqrt(s_NN) = 5.02 TeV".
void add_remarked_energies(std::string_view remark, std::vector<double>& energies) {
  if (!contains_any(canonical(remark), {"sqrt", "pbpb", "pb-pb", "pb+pb", "auau", "au-au", "au+au", "xe-xe",
                                        "xexe", "cucu", "cu+cu"})) {
    return;
  }
  while (!remark.empty()) {
    const auto value = is_digit(remark[0]) ? take_number(remark) : std::nullopt;
    if (!value) {
      remark.remove_prefix(1);
      continue;
    }
    const auto rest = trim(remark);
    const auto unit = gev_in(rest);
    // A momentum has "/c", and no collision that the model describes lies below 5 GeV.
    if (unit && !rest.substr(3).starts_with("/c") && *value * *unit >= 5) energies.push_back(*value * *unit);
  }
}

std::optional<Interval>* slice_of(Claims& claims, AxisKind kind) {
  if (kind == AxisKind::eta) return &claims.eta;
  if (kind == AxisKind::y) return &claims.y;
  return kind == AxisKind::pT ? &claims.pT : nullptr;
}

void add_slice(const Qualifier& qualifier, Claims& claims) {
  const Heading axis = parse_heading(qualifier.name, Heading::centre, qualifier.unit);
  auto* slice = slice_of(claims, axis.kind);
  if (!slice || axis.role != Heading::centre) return;
  const std::string value = canonical(qualifier.value);
  std::string_view rest = value;
  auto range = take_range(rest);
  if (!range && axis.absolute && rest.starts_with('<')) {
    rest.remove_prefix(1);
    if (const auto edge = take_number(rest); edge && *edge > 0) range = Interval{-*edge, *edge};
  }
  if (!range || rest.starts_with('%')) return;
  const double scale =
      axis.kind == AxisKind::pT ? gev_in(rest.empty() ? canonical(axis.unit) : rest).value_or(1) : 1;
  *slice = Interval{tidy(range->lo * scale), tidy(range->hi * scale)};
  if (axis.absolute && range->lo >= 0) claims.absolute_slice = true;
}

/// "|eta| < 0.8" anywhere in the text, but not "0.5 < |eta| < 0.8".
void add_remarked_slice(std::string_view remark, Claims& claims) {
  const std::string plain = canonical(remark);
  for (const std::string name : {"|eta|", "|y|"}) {
    const auto at = plain.find(name + "<");
    auto* slice = slice_of(claims, parse_heading(name).kind);
    if (at == plain.npos || *slice || (at > 0 && contains("<=", plain.substr(at - 1, 1)))) continue;
    auto rest = std::string_view(plain).substr(at + name.size() + 1);
    if (const auto edge = take_number(rest); edge && *edge > 0) *slice = Interval{-*edge, *edge};
  }
}

}  // namespace

std::optional<Interval> centrality_in(std::string_view text) {
  const std::optional<Interval> range = take_range(text);
  return range && range->lo >= 0 && range->lo < range->hi && range->hi <= 100 ? range : std::nullopt;
}

void state_claims(Table& table, const std::vector<std::string>& remarks) {
  const bool unnamed = is_any(table.quantity, {"", "value", "y", "yield"});
  for (const Qualifier& qualifier : table.qualifiers) {
    if (!unnamed || !is_any(qualifier.name, {"observable", "value", "y"})) continue;
    const NameAndUnit heading = split_unit(qualifier.value);
    if (!contains_any(canonical(heading.name), {"dn", "d2", "d3", "invariant"})) continue;
    table.quantity = heading.name;
    if (table.unit.empty()) table.unit = heading.unit;
  }
  Claims& claims = table.claims = claims_of_quantity(table.quantity);
  const bool is_spectrum = std::any_of(table.axes.begin(), table.axes.end(), [](const Axis& axis) {
    return axis.kind == AxisKind::pT || axis.kind == AxisKind::unnamed;
  });
  if (!claims.invariant && !claims.observable && is_spectrum) {
    // A heading such as "pi+" leaves it to the unit, or to the words above the table.
    std::string words = table.description;
    for (const std::string& remark : remarks) words += " " + remark;
    if (inverse_power(table.unit, "ev") == 2 || names_invariant_yield(words)) claims.invariant = true;
  }
  std::vector<double> listed;
  for (const Qualifier& qualifier : table.qualifiers) {
    const std::string name = canonical(qualifier.name);
    if (name.starts_with("sqrts") || name.starts_with("sqrt(s")) claims.sqrt_s = energies_in(qualifier);
    if (name == "cmenergies") listed = energies_in(qualifier);
    if (name.starts_with("centr") && !claims.centrality) claims.centrality = centrality_in(qualifier.value);
    add_slice(qualifier, claims);
  }
  add_remarked_slice(table.quantity, claims);
  std::vector<double> remarked;
  for (const std::string& remark : remarks) {
    add_remarked_energies(remark, remarked);
    add_remarked_slice(remark, claims);
  }
  if (claims.sqrt_s.empty()) claims.sqrt_s = listed.empty() ? remarked : listed;
}

}  // namespace rapidiff::data
