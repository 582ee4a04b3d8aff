#include <algorithm>
#include <cmath>

#include "data/heading/words.hpp"
#include "data/meaning/meaning.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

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

/// "value (x 10^3)" may be the value times 1000, or in units of 1000, so a power of ten is never applied.
void check_powers_and_units(Table& table, const Headings& headings, const std::vector<std::string>& remarks) {
  const auto note_power = [&](const std::string& place, const std::string& remedy) {
    add_note(table, place + " holds a power of ten, which is not applied; " + remedy);
  };
  const auto remedy = [](const Heading& heading) { return overrule_with(heading, "x FACTOR"); };
  const Heading& value = headings.value;
  if (value.power) note_power("the heading " + value.shown, "set 'scale', or " + remedy(value));
  for (const Heading& axis : headings.axes) {
    if (axis.power && axis.role != Heading::skip) note_power("the heading " + axis.shown, remedy(axis));
  }
  // A remark's qualifiers are parts of it.
  std::vector<std::string> lines = remarks;
  for (std::size_t q = 0; q < table.qualifiers.size() && remarks.empty(); ++q)
    lines.push_back(table.qualifiers[q].name + ": " + table.qualifiers[q].value.substr(0, 300));
  lines.push_back(table.description);
  for (const std::string& remark : lines) {
    std::string text = spelt_out(remark, " ");
    const bool may_be_factor =
        contains_any(lower_case(text), {"unit", "scale", "multipl", "factor", "value", "yield", "dn/d"});
    if (may_be_factor && take_power_of_ten(text))
      note_power("the text " + in_quotes(remark), "set 'scale' if it is a factor");
  }
  for (const Source& source : headings.sources) {
    const Heading& error = source.heading;
    if (error.power && (error.per > 0 || (error.power != value.power && !value.factor)))
      fail(table, table.line,
           "the error " + error.shown + " has a power of ten that its value lacks; " + remedy(error));
    if (has_energy_unit(error.unit) &&
        contains(canonical(error.unit), "mev") != contains(canonical(value.unit), "mev") && !error.factor)
      fail(table, table.line,
           "the error " + error.shown + " has another unit than its value; " + remedy(error));
  }
}

void scale_axis(Table& table, std::size_t axis, double factor) {
  for (Row& row : table.rows)
    row.bins[axis] = {tidy(row.bins[axis].lo * factor), tidy(row.bins[axis].hi * factor)};
}

}  // namespace

void resolve_units(Table& table, const Headings& headings, const std::vector<std::string>& remarks) {
  check_powers_and_units(table, headings, remarks);
  bool converted = false;
  for (std::size_t a = 0; a < table.axes.size(); ++a) {
    Axis& axis = table.axes[a];
    if (const auto factor = headings.axes[a].factor) scale_axis(table, a, *factor);
    if (axis.kind != AxisKind::pT) continue;
    if (axis.unit.empty() && remarks_say_mev(remarks)) axis.unit = "MeV";
    std::string unit = canonical(axis.unit);
    std::erase(unit, '(');
    const double factor = gev_in(unit).value_or(1);
    if (factor != 1) {
      scale_axis(table, a, factor);
      add_note(table, "pT was converted from " + axis.unit + " to GeV");
      converted = true;
    } else if (!unit.empty() && !gev_in(unit)) {
      add_note(table, "the unit " + in_quotes(axis.unit) + " of pT is unknown; it is taken as GeV");
    }
    axis.unit = "GeV";
  }
  if (const int power = inverse_power(table.unit, "mev")) {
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
