// The grammar of a heading. Its words may come in any order:
//   [subject] [role] [side] [how the figures are meant] [unit] [power of ten]
// as in "pT_min [MeV]", "yield stat. err. + (%)" or "dN/deta (x 1e3)". The roles are the value, a position, a
// width and an error. A position with a side is an edge, and the error of an axis is its half width.

#include "data/heading/heading.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "data/heading/words.hpp"
#include "data/text/figures.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

using Phrase = std::vector<Word>;

bool has(const Phrase& words, std::initializer_list<Word::Kind> kinds) {
  return std::any_of(words.begin(), words.end(), [&](const Word& word) { return word.is(kinds); });
}

std::string spelling_of(const Phrase& words) {
  std::string text;
  for (const Word& word : words) text += word.text;
  return text;
}

/// The axis that all the words name, apart from a particle: "Transverse momentum pT", "YRAP(PI+)", "x2".
AxisKind axis_in(const Phrase& subject) {
  constexpr AxisKind kinds[] = {AxisKind::eta, AxisKind::y, AxisKind::pT, AxisKind::unnamed};
  std::optional<Word::Kind> found;
  for (const Word& word : subject) {
    if (found && (word.is_aside || (found == Word::x && word.kind == Word::number))) continue;
    if (word.is({Word::particle, Word::plus, Word::minus, Word::plus_minus}) && !word.is_divisor) continue;
    if (!word.is({Word::eta, Word::y, Word::pT, Word::x}) || word.kind != found.value_or(word.kind) ||
        (found && word.text == subject[0].text))  // "y - y(p)"
      return AxisKind::other;
    found = word.kind;
  }
  return found ? kinds[*found - Word::eta] : subject.empty() ? AxisKind::unnamed : AxisKind::other;
}

std::vector<std::string> parts_after_plus_minus(std::string_view text) {
  std::vector<std::string> parts;
  while (!text.empty()) {
    if (take_plus_minus(text)) parts.emplace_back();
    if (!parts.empty()) parts.back() += text.substr(0, 1);
    text.remove_prefix(text.empty() ? 0 : 1);
  }
  return parts;
}

class Parser {
 public:
  Parser(Heading& heading, Heading::Role role, std::string_view text)
      : heading_(heading), role_(role), text_(text) {
    // No heading is longer, and the bound keeps the search for a header quick.
    std::string name = spelt_out(heading.name.substr(0, 300), " ");
    std::string unit = spelt_out(heading.unit.substr(0, 300), " ");
    heading.power = take_power_of_ten(name);
    if (const auto power = take_power_of_ten(unit)) heading.power = power;
    words_ = words_of(name);
    named_ = words_.size();
    if (has_energy_unit(unit)) return;
    for (Word& word : words_of(unit)) words_.push_back(std::move(word));
  }

  void run() {
    read_symbols();
    read_side();
    read_figures();
    read_subject();
    heading_.role = role();
    heading_.stem = name_without_modifiers(Word::bounds);
    heading_.spelling = name_without_modifiers(Word::percent);
    heading_.label = label();
    if (heading_.role == Heading::error) read_error();
  }

 private:
  [[nodiscard]] bool is_charge(std::size_t w) const {
    return w > 0 && words_[w - 1].kind == Word::particle && words_[w].text.size() <= 2 &&
           words_[w].is({Word::plus, Word::minus, Word::plus_minus});
  }

  [[nodiscard]] bool says_error() const {
    return role_ == Heading::error || has(words_, {Word::error, Word::stat, Word::sys, Word::correlation});
  }

  /// Settles the words whose kind depends on their place.
  void read_symbols() {
    for (std::size_t w = 0; w < words_.size(); ++w) {
      if (words_[w].kind != Word::plus_minus || is_charge(w)) continue;
      const bool is_measured = w > 0 && words_[w - 1].kind <= Word::value && w + 1 < named_;
      if (is_measured && role_ != Heading::error) {  // "value +- error" heads cells of that form
        words_.resize(named_ = w);
        heading_.cell_labels = parts_after_plus_minus(text_);
      } else {
        words_[w].kind = Word::error;
      }
    }
    const bool is_error = says_error() || (named_ > 1 && words_[0].kind == Word::symbol);
    for (std::size_t w = 0; w < named_ && named_ > 1; ++w) {
      Word& word = words_[w];
      const bool is_last = w + 1 == named_;
      if (is_last && is_any(word.text, {"dn", "from", "to"}))
        word.kind = word.text == "to" ? Word::upper : Word::lower;
      if (!is_error) continue;
      // HEPData's "sys,NAME" is systematic whatever its name, as for the statistics of a simulation.
      if (word.kind == Word::stat && starts_ignoring_case(heading_.name, "sys,") &&
          occurrences(heading_.name, "sys") < 2)
        word.kind = Word::plain;
      // "signal fraction" and "fraction of pions" are what it is the error of.
      const bool follows_subject = w > 0 && words_[w - 1].kind < Word::eta;
      if (word.kind == Word::fraction &&
          (follows_subject || (!is_last && words_[w + 1].text == "of" && !has(words_, {Word::value}))))
        word.kind = Word::unknown;
      // So is "sys,rel. efficiency".
      if (word.kind == Word::relative && w == 1 && !is_last && words_[2].kind < Word::eta &&
          starts_ignoring_case(heading_.name, "sys,"))
        word.kind = Word::unknown;
      if (word.is_divisor && word.is({Word::value, Word::yield, Word::y})) word.kind = Word::fraction;
      const bool is_lower =
          is_any(word.text, {"neg", "negative"}) || (is_last && is_any(word.text, {"l", "m"}));
      const bool is_upper =
          is_any(word.text, {"pos", "positive"}) || (is_last && is_any(word.text, {"h", "p", "u"}));
      if (is_lower || is_upper) word.kind = is_lower ? Word::lower : Word::upper;
      heading_.side_needs_partner |= is_lower || is_upper;
    }
  }

  /// The last sign gives the side, or else the last word for one.
  void read_side() {
    const auto is_sign = [](const Word& word) { return word.is({Word::minus, Word::plus}); };
    for (std::size_t w = 0; w < words_.size(); ++w) {
      const Word& word = words_[w];
      if (!is_sign(word) && (!word.is({Word::lower, Word::upper}) || (side_ && is_sign(words_[*side_]))))
        continue;
      if (!is_charge(w) || (says_error() && w + 1 == named_)) side_ = w;
    }
    if (!side_) return;
    const Word& word = words_[*side_];
    heading_.side = word.is({Word::lower, Word::minus}) ? Heading::lower : Heading::upper;
    const bool qualifies_subject = *side_ + 1 < named_ && words_[*side_ + 1].is_subject();  // "sys low pT"
    heading_.side_needs_partner |= is_charge(*side_) || (qualifies_subject && !is_sign(word));
  }

  void read_figures() {
    if (has(words_, {Word::absolute})) heading_.per = 0;
    if (has(words_, {Word::fraction, Word::relative})) heading_.per = 1;
    if (has(words_, {Word::percent})) heading_.per = 100;
    if (has(words_, {Word::permille})) heading_.per = 1000;
    heading_.per_is_guessed = heading_.per == 1 && !has(words_, {Word::fraction});
    if (has(words_, {Word::sizes})) heading_.figures = Heading::sizes;
    if (has(words_, {Word::shifts})) heading_.figures = Heading::shifts;
    if (has(words_, {Word::bounds})) heading_.figures = Heading::bounds;
    heading_.independent = has(words_, {Word::independent});
  }

  /// "e", "d", "delta" and "sigma" have other uses, so they mean an error only beside what can have one:
  /// "ey", "sigma_stat", gnuplot's "ydelta".
  void read_error_symbol() {
    if (subject_.empty()) return;
    const bool is_first = subject_[0].kind == Word::symbol;
    const Word symbol = is_first ? subject_.front() : subject_.back();
    if (symbol.kind != Word::symbol) return;
    const Phrase rest(subject_.begin() + is_first, subject_.end() - !is_first);
    const bool is_d = symbol.text == "d";
    const bool has_owner =
        rest.size() == 1 && rest[0].is({Word::eta, Word::y, Word::pT, Word::x, Word::yield});
    has_symbol_ =
        has_owner || (rest.empty() && (!is_d || words_.size() > 1)) || (is_first && !is_d && says_error());
    heading_.is_symbol = has_symbol_ && !says_error();
    // "dpT" is a bin's whole width to some, and half of it to others.
    is_vague_width_ =
        heading_.is_symbol && has(rest, {Word::eta, Word::pT}) && is_any(symbol.text, {"d", "delta"});
    if (has_symbol_) subject_ = rest;
    if (!has_symbol_ && !is_d) heading_.may_be_error_of = spelling_of(rest);
  }

  void read_subject() {
    for (std::size_t w = 0; w < named_; ++w) {
      if (words_[w].is_subject() || is_charge(w)) subject_.push_back(words_[w]);
    }
    heading_.names_coordinate =
        has(words_, {Word::eta, Word::y, Word::pT, Word::x, Word::coordinate, Word::position});
    read_error_symbol();
    std::erase_if(subject_, [](const Word& word) { return word.kind == Word::yield; });
    heading_.subject = spelling_of(subject_);
    heading_.kind = axis_in(subject_);
    heading_.absolute = heading_.per == 0 || contains(canonical(heading_.name), "|");
  }

  [[nodiscard]] bool is_error() const {
    if (says_error() || has_symbol_) return true;
    if (subject_.empty() && has(words_, {Word::total}) && starts_ignoring_case(heading_.name, "tot"))
      return !has(words_, {Word::value, Word::yield});
    if (!side_) return false;
    return words_[*side_].is({Word::minus, Word::plus}) ||
           has(subject_, {Word::cause, Word::normalisation, Word::confidence}) ||
           (words_[*side_].text == "down" && !heading_.names_coordinate);
  }

  [[nodiscard]] Heading::Role role() {
    if (role_ == Heading::error) return role_;
    const bool of_axis = heading_.kind != AxisKind::other && !subject_.empty();
    const bool has_source = has(words_, {Word::stat, Word::sys, Word::total});
    if (is_error()) {
      if (!of_axis || (has_source && (heading_.subject == "y" || !words_[0].is_subject())))
        return Heading::error;
      return has_source || is_vague_width_ ? Heading::unknown : Heading::half_width;
    }
    if (has(words_, {Word::half_width})) return Heading::half_width;
    if (has(words_, {Word::width})) return Heading::width;
    const Claims claims = claims_of_quantity(heading_.name);
    const bool is_yield = claims.observable || claims.invariant;
    const bool says_value =
        has(words_, {Word::value, Word::yield}) && !has(words_, {Word::total, Word::filler});
    if (is_yield || (says_value && is_any(heading_.subject, {"", "y"}))) {
      heading_.kind = AxisKind::other;
      return side_ && !heading_.side_needs_partner ? Heading::edge : Heading::value;
    }
    if (side_) return Heading::edge;
    return (of_axis && !has(words_, {Word::yield})) || (subject_.empty() && has(words_, {Word::position}))
               ? Heading::centre
               : Heading::unknown;
  }

  /// "error", "stat", "sys" and "total" in their many spellings; any other label stays as it is.
  [[nodiscard]] std::string label() const {
    const bool stat = has(words_, {Word::stat});
    const bool sys = has(words_, {Word::sys});
    const bool total = has(words_, {Word::total});
    const bool is_error =
        heading_.role == Heading::error || (heading_.role == Heading::half_width && heading_.subject == "y");
    if (is_error && !has(words_, {Word::yield, Word::filler, Word::position})) {
      if (!stat && !sys && !total && is_any(heading_.subject, {"", "y"})) return "error";
      const bool is_bare =
          !has(words_, {Word::value}) && (subject_.empty() || (has_symbol_ && heading_.subject == "y"));
      if (is_bare && stat == sys) return "total";
      if (is_bare && !total) return stat ? "stat" : "sys";
    }
    return heading_.stem;
  }

  [[nodiscard]] std::string name_without_modifiers(Word::Kind last) const {
    std::string text = heading_.name;
    for (std::size_t w = named_; w-- > 0;) {
      const Word& word = words_[w];
      if (w != side_ && (word.kind < Word::percent || word.kind > last) && word.text != "edge") continue;
      const std::string lower = lower_case(text);
      if (const auto at = w == 0 ? lower.find(word.text) : lower.rfind(word.text); at != text.npos)
        text.erase(at, word.text.size());
    }
    if (text.ends_with("()")) text.resize(text.size() - 2);
    if (text == heading_.name) return text;
    text.erase(text.find_last_not_of(" _-.,/") + 1);
    return text.substr(std::min(text.find_first_not_of(" _-.,/"), text.size()));
  }

  void read_error() {
    heading_.stat = has(words_, {Word::stat});
    heading_.sys = has(words_, {Word::sys});
    heading_.total = has(words_, {Word::total}) || (heading_.stat && heading_.sys);
    heading_.normalisation = has(words_, {Word::normalisation}) && !heading_.total;
    heading_.says_correlation = has(words_, {Word::correlation});
    if (heading_.subject == "y") heading_.subject.clear();
    // Where the format makes "pT error" an error of the value, it may still be one of the axis.
    if (!heading_.subject.empty() && heading_.kind != AxisKind::other && has(words_, {Word::error}) &&
        !heading_.stat && !heading_.sys)
      heading_.unknown_words.push_back(heading_.subject + " error");
    // "yield_corr" may also be a corrected yield.
    const bool may_be_value = role_ != Heading::error && has(words_, {Word::yield}) &&
                              !has(words_, {Word::error, Word::stat, Word::sys});
    for (const Word& word : words_) {
      if (may_be_value && word.kind == Word::correlation) heading_.unknown_words.push_back(word.text);
      const bool only_counts =
          word.text.size() == 1 && is_letter(word.text[0]) && !word.is_divisor;  // "sys A"
      const bool is_inverse = word.is_divisor && word.kind == Word::error && words_[0].kind == Word::number;
      if (!is_inverse && (word.kind != Word::unknown || only_counts)) continue;
      if (word.text.ends_with('%') && has(words_, {Word::confidence})) {
        std::string_view level = word.text;
        heading_.confidence = take_number(level);
      } else {
        heading_.unknown_words.push_back(word.text);
      }
    }
  }

  Heading& heading_;
  Heading::Role role_;
  std::string_view text_;
  Phrase words_;
  std::size_t named_ = 0;  ///< the words from here on stand in the unit's brackets
  Phrase subject_;
  std::optional<std::size_t> side_;
  bool has_symbol_ = false, is_vague_width_ = false;
};

bool is_skipped(std::string_view name) {
  return is_any(name, {"", "-", "_", "skip", "ignore", "unused", "index", "n", "no", "no."}) ||
         name.starts_with("Unnamed: ") ||  // pandas' index
         // What `rapidiff export` writes beside the values
         is_any(name, {"model", "model_error", "numerical_error", "residual", "shifted_residual"}) ||
         name.starts_with("share_");
}

}  // namespace

Heading parse_heading(std::string_view text, Heading::Role role, std::string_view unit) {
  Heading heading;
  NameAndUnit parts = split_unit(text);
  heading.shown = trim(text).empty() ? "(no heading)" : in_quotes(trim(text));
  heading.name = trim(unit).empty() || role != Heading::value ? std::move(parts.name) : std::string(text);
  heading.unit = trim(unit).empty() ? std::move(parts.unit) : std::string(trim(unit));
  Parser(heading, role, text.substr(0, 300)).run();
  if (role == Heading::unknown && is_skipped(heading.name)) heading.role = Heading::skip;
  if (role == Heading::value) heading.role = role;
  if (role == Heading::centre && heading.role != Heading::centre &&
      (heading.role != Heading::edge || heading.kind == AxisKind::other)) {
    heading.kind = heading.name.empty() ? AxisKind::unnamed : AxisKind::other;
    heading.label = heading.name;
    heading.role = role;
    heading.side = Heading::both;
  }
  return heading;
}

Axis axis_of(const Heading& heading) {
  Axis axis{heading.kind, heading.role == Heading::centre ? heading.name : heading.label, heading.unit,
            heading.absolute};
  if (axis.kind == AxisKind::eta) axis.name = "eta";
  if (axis.kind == AxisKind::y) axis.name = "y";
  if (axis.kind == AxisKind::pT) axis.name = "pT";
  if (axis.kind == AxisKind::unnamed) axis.name = heading.subject.size() == 2 ? heading.subject : "x";
  return axis;
}

std::string meaning_of(const Heading& heading) {
  if (heading.role == Heading::skip) return "skipped";
  if (heading.role == Heading::unknown) return "not understood, and ignored";
  const std::string axis = axis_of(heading).name;
  std::string text = heading.side == Heading::both    ? ""
                     : heading.side == Heading::lower ? "lower "
                                                      : "upper ";
  if (heading.role == Heading::centre) text = "axis " + axis;
  if (heading.role == Heading::edge) text += "edge of " + axis;
  if (heading.role == Heading::half_width) text += "half width of " + axis;
  if (heading.role == Heading::width) text += "width of " + axis;
  if (heading.role == Heading::value) text = "value";
  if (heading.role == Heading::error) {
    if (heading.total && !(heading.stat && heading.sys)) text += "total ";
    if (heading.stat) text += heading.sys ? "statistical and " : "statistical ";
    text += heading.sys ? "systematic error" : "error";
    if (heading.confidence) text += fmt::format(" at {:g}% CL", *heading.confidence);
    if (heading.per > 0)
      text += heading.per == 1 ? " as a fraction" : heading.per == 100 ? " in percent" : " per mille";
  } else if (!heading.unit.empty()) {
    text += " [" + heading.unit.substr(0, 80) + "]";
  }
  return heading.factor ? text + fmt::format(" times {:g}", *heading.factor) : text;
}

}  // namespace rapidiff::data
