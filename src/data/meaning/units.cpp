#include <algorithm>
#include <cmath>

#include "data/meaning/meaning.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

/// n, for a unit such as "1/MeV", "c/MeV", "MEV**-2" or "(MeV/c)^-2" that holds MeV^-n. Else 0.
int inverse_power_of_mev(std::string_view unit) {
  std::string plain = canonical(unit);
  std::erase_if(plain, [](char c) { return c == '(' || c == ')'; });
  const auto at = plain.find("mev");
  if (at == plain.npos) return 0;
  auto rest = std::string_view(plain).substr(at + 3);
  if (rest.starts_with("/c")) rest.remove_prefix(2);
  if (rest.starts_with("-1")) return 1;
  if (rest.starts_with("-2")) return 2;
  if (!contains_any(plain.substr(0, at), {"/", "per"})) return 0;
  return rest.starts_with('2') ? 2 : 1;
}

bool remarks_say_mev(const std::vector<std::string>& remarks) {
  return std::any_of(remarks.begin(), remarks.end(), [](const std::string& remark) {
    return contains_any(canonical(remark), {"ptinmev", "ptisinmev", "pt[mev", "pt(mev", "pt/mev", "pt:mev",
                                            "units:mev", "unit:mev", "momentainmev"});
  });
}

void scale_values(Table& table, double factor) {
  for (Row& row : table.rows) {
    row.value = tidy(row.value * factor);
    for (Error& error : row.errors)
      error = {error.source, tidy(error.down * factor), tidy(error.up * factor)};
  }
}

}  // namespace

void convert_to_gev(Table& table, const std::vector<std::string>& remarks) {
  if (contains_any(lower_case(table.quantity + table.unit), {"10^", "10**", "x10", "×10", "10³", "10⁻"})) {
    add_note(table, "the heading of the values holds a power of ten, which is not applied; set 'scale'");
  }
  bool converted = false;
  for (std::size_t a = 0; a < table.axes.size(); ++a) {
    Axis& axis = table.axes[a];
    if (axis.kind != AxisKind::pT) continue;
    if (axis.unit.empty() && remarks_say_mev(remarks)) axis.unit = "MeV";
    std::string unit = canonical(axis.unit);
    std::erase(unit, '(');
    const double factor = gev_in(unit).value_or(1);
    if (factor != 1) {
      for (Row& row : table.rows)
        row.bins[a] = {tidy(row.bins[a].lo * factor), tidy(row.bins[a].hi * factor)};
      add_note(table, "pT was converted from " + axis.unit + " to GeV");
      converted = true;
    } else if (!unit.empty() && !gev_in(unit)) {
      add_note(table, "the unit " + in_quotes(axis.unit) + " of pT is unknown; it is taken as GeV");
    }
    axis.unit = "GeV";
  }
  if (const int power = inverse_power_of_mev(table.unit)) {
    scale_values(table, std::pow(1e3, power));
    const std::string unit = "GeV^-" + std::to_string(power);
    add_note(table, "the values were converted from " + table.unit + " to " + unit);
    table.unit = unit;
  } else if (converted && table.unit.empty()) {
    add_note(table,
             "the values have no unit and are left as they are; if they are per MeV, set 'scale' to 1000, "
             "or to 1e6 for an invariant yield");
  }
}

}  // namespace rapidiff::data
