#include "data/heading/overrulings.hpp"

#include <algorithm>

#include "data/heading/words.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

/// Without punctuation, since the command line cannot hold the comma of "sys,total".
std::string key_of(std::string_view heading) {
  std::string key = canonical(heading);
  std::erase_if(key, [](char c) { return contains(",.:;()[]", {&c, 1}); });
  return key;
}

/// Its role is given unless it only says how the figures are meant, as "percent", "MeV" and "x 1e-3" do.
std::optional<Heading> parse_meaning(std::string_view text) {
  Heading meaning = parse_heading(text);
  if (meaning.role == Heading::unknown && (text.starts_with('[') || has_energy_unit(meaning.name))) {
    meaning =
        parse_heading("", Heading::unknown, text.starts_with('[') ? text.substr(1, text.size() - 2) : text);
    return meaning;
  }
  std::string name = spelt_out(meaning.name, " ");
  (void)take_power_of_ten(name);
  const auto words = words_of(name);
  meaning.role_is_given =
      !std::all_of(words.begin(), words.end(), [](const Word& w) { return w.is_modifier(); });
  const bool says_nothing =
      std::all_of(words.begin(), words.end(), [](const Word& w) { return w.kind == Word::filler; });
  if (meaning.role_is_given ? meaning.role == Heading::unknown : says_nothing && !meaning.power)
    return std::nullopt;
  return meaning;
}

/// What the meaning leaves unsaid stays as the file has it. `is_whole` is false where the overruling names
/// only the stem of the heading, as "sys" does for "sys+", and "pT" for "pT_min".
Heading amended(const Heading& old, const Heading& meaning, bool is_whole) {
  Heading heading = meaning.role_is_given ? meaning : old;
  heading.shown = old.shown;
  heading.column = old.column;
  heading.overrulings = old.overrulings;
  if (is_any(meaning.name, {"value", "axis"})) {
    heading.name = old.name;
    heading.subject = old.subject;
    heading.cell_labels = old.cell_labels;
    heading.kind = old.subject.empty() ? AxisKind::other : old.kind;
  }
  if (meaning.side != Heading::both || !is_whole) heading.side = is_whole ? meaning.side : old.side;
  if (heading.role == Heading::centre && (!is_whole || heading.side != Heading::both))
    heading.role = is_whole ? Heading::edge : old.role;
  heading.unit = meaning.unit.empty() ? old.unit : meaning.unit;
  heading.per = meaning.per ? meaning.per : old.per;
  heading.per_is_guessed = (meaning.per ? meaning : old).per_is_guessed;
  heading.figures = meaning.figures == Heading::unsaid ? old.figures : meaning.figures;
  heading.independent = meaning.independent || old.independent;
  heading.factor = meaning.power ? meaning.power : old.factor;
  heading.power = meaning.power ? std::nullopt : old.power;
  heading.must_be_error =
      !meaning.role_is_given && (meaning.per || meaning.figures != Heading::unsaid || meaning.independent);
  heading.unknown_words = meaning.unknown_words;
  return heading;
}

}  // namespace

Overrulings::Overrulings(const std::vector<std::string>& entries, const std::string& file) {
  for (const std::string& entry : entries) {
    const auto equals = entry.rfind('=');
    const std::string_view text = trim(std::string_view(entry).substr(equals + 1));
    if (equals == entry.npos || text.find(')') < text.find('(')) {  // "PT(P=3)" is a name
      names_.push_back(entry);
      continue;
    }
    const auto meaning = parse_meaning(text);
    if (!meaning) {
      throw InputError(
          file + ": in 'columns', the meaning " + in_quotes(text) +
          " is not understood; write a heading such as pT, eta_lo, value, sys+, total or skip, a "
          "unit, a power of ten, or one of percent, fraction, absolute, sizes, shifts, bounds "
          "and independent");
    }
    entries_.push_back({std::string(trim(entry.substr(0, equals))), *meaning});
    if (entries_.size() > 64) throw InputError(file + ": 'columns' can overrule at most 64 headings");
  }
}

Heading Overrulings::heading(std::string_view text, Heading::Role role, std::string_view unit,
                             std::size_t column) const {
  Heading own = parse_heading(text, role, unit);
  own.column = column;
  if (role == Heading::error) own.label = trim(text);
  Heading heading = own;
  for (std::size_t e = 0; e < entries_.size(); ++e) {
    const std::string key = key_of(entries_[e].target);
    const bool is_whole = key == key_of(text) || key == key_of(own.name) ||
                          (column > 0 && key == std::to_string(column)) ||
                          (role == Heading::value && key == "value");
    const bool of_axis = own.role >= Heading::centre && own.role <= Heading::width;
    if (!is_whole && key != key_of(own.label) && key != key_of(own.stem) &&
        !(of_axis && key == key_of(axis_of(own).name)))
      continue;
    heading = amended(heading, entries_[e].meaning, is_whole);
    heading.overrulings |= std::uint64_t{1} << e;
  }
  return heading;
}

std::optional<std::string> Overrulings::unused(std::uint64_t used) const {
  for (std::size_t e = 0; e < entries_.size(); ++e) {
    if ((used >> e & 1) == 0) return entries_[e].target;
  }
  return std::nullopt;
}

std::string overrule_with(const Heading& heading, std::string_view meaning) {
  std::string target = heading.role == Heading::error ? heading.label : heading.name;
  std::replace(target.begin(), target.end(), ',', ' ');
  return "add " + in_quotes((target.empty() ? "value" : target) + "=" + std::string(meaning)) +
         " to 'columns'";
}

}  // namespace rapidiff::data
