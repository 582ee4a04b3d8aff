#include "data/heading/words.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

constexpr std::pair<Word::Kind, std::string_view> vocabulary[] = {
    {Word::eta, "eta etarap pseudorapidity pseudorap"},
    {Word::y, "y yrap rapidity rap"},
    {Word::pT, "pt pperp transversemomentum"},
    {Word::x, "x"},
    {Word::coordinate,
     "centrality cent npart ncoll nch multiplicity mult mass mt sqrt sqrts energy phi varphi"},
    {Word::particle, "pi pion pions k kaon kaons p pbar proton protons antiproton h hadron hadrons"},
    {Word::yield, "yield yields data"},
    {Word::value, "value values val"},
    {Word::position, "centre center centres centers mid midpoint bin axis"},
    {Word::width, "width"},
    {Word::half_width, "halfwidth"},
    {Word::error, "error errors err errs uncertainty uncertainties uncert unc"},
    {Word::symbol, "d e delta sigma std stdev stddev sd sem"},
    {Word::plus_minus, "pm"},
    {Word::stat, "stat stats statistical statistic statistics"},
    {Word::sys, "sys syst systs systematic systematics systematical"},
    {Word::total, "total tot sum combined comb quadrature"},
    {Word::correlation, "corr correlated uncorr uncor uncorrelated"},
    {Word::normalisation,
     "norm normalisation normalization lumi luminosity relativeluminosity global overall "
     "scale scaling taa typec"},
    {Word::cause,
     "tracking pid efficiency eff acceptance trigger background bkg feeddown material "
     "extrapolation unfolding resolution vertex selection signal extraction calibration detector "
     "theory mc"},
    {Word::confidence, "cl ci confidence confidencelevel"},
    {Word::lower, "lower low lo min down"},
    {Word::upper, "upper high hi max up"},
    {Word::minus, "minus"},
    {Word::plus, "plus"},
    {Word::percent, "percent percentage pct perc"},
    {Word::permille, "permille permil"},
    {Word::fraction, "fraction fractional frac"},
    {Word::relative, "relative rel"},
    {Word::absolute, "absolute abs"},
    {Word::sizes, "sizes"},
    {Word::shifts, "shifts"},
    {Word::bounds, "bounds"},
    {Word::independent, "independent"},
    {Word::filler,
     "of the as in on and from to due for with between edge edges bar bars range interval intervals "
     "bins bound mean average avg lab cm cms ch track tracks charged particle particles"},
    // Those in the last line hold the letters of an error's name by chance.
    {Word::plain,
     "dn neg negative pos positive point points type source other common exp experimental estimate reference "
     "ref model fit "
     "method pp auau pbpb species sym symmetric asym asymmetric "
     "corrected uncorrected correction status state system func trunc"},
};

constexpr std::pair<std::string_view, std::string_view> symbols[] = {
    {"\\mathrm", ""}, {"\\mathit", ""},  {"\\mathbf", ""},  {"\\textrm", ""}, {"\\textbf", ""},
    {"\\text", ""},   {"\\rm", ""},      {"#it", ""},       {"\\it", ""},     {"\\left", ""},
    {"\\right", ""},  {"\\cdot", "*"},   {"\\,", ""},       {"\\;", ""},      {"\\!", ""},
    {"\\frac", ""},   {"\\langle", "<"}, {"\\rangle", ">"}, {"\\times", "*"}, {"\\vert", "|"},
    {"\\lvert", "|"}, {"\\rvert", "|"},  {"\\oplus", "+"},  {"\\perp", "t"},  {"⊥", "t"},
    {"η", "eta"},     {"Η", "eta"},      {"π", "pi"},       {"σ", "sigma"},   {"Δ", "delta"},
    {"δ", "delta"},   {"√", "sqrt"},     {"–", "-"},        {"·", "*"},       {"×", "*"},
    {"⊕", "+"},       {"‰", "permille"}, {"±", "pm"},       {"+/-", "pm"},    {"+-", "pm"},
    {"⁻", "^-"},      {"¹", "^1"},       {"²", "^2"},       {"³", "^3"},      {"⁴", "^4"},
    {"⁵", "^5"},      {"⁶", "^6"},       {"⁹", "^9"},
};

Word::Kind kind_of(std::string_view word) {
  static const auto kinds = [] {
    std::map<std::string_view, Word::Kind> all;
    for (const auto& [kind, spellings] : vocabulary) {
      for (const auto spelling : split_cells(spellings, ' ')) all[spelling] = kind;
    }
    return all;
  }();
  const auto found = kinds.find(word);
  return found == kinds.end() ? Word::unknown : found->second;
}

/// Cuts "ptmin" or "eyl" into the words of the grammar, the longest first. False if some letters are left
/// over.
bool cut_whole(std::string_view run, std::vector<Word>& words) {
  for (std::size_t length = run.size(); length > 0; --length) {
    const Word word{std::string(run.substr(0, length)), kind_of(run.substr(0, length))};
    const bool joins =
        word.kind >= Word::eta &&
        (word.kind != Word::filler || is_any(word.text, {"edge", "bins", "mean", "lab", "cm", "cms"}));
    if (!joins && word.text != "dn" && !is_any(run, {"l", "h"})) continue;
    words.push_back(word);
    if (length == run.size() || cut_whole(run.substr(length), words)) return true;
    words.pop_back();
  }
  return false;
}

void add_words(std::string_view run, std::vector<Word>& words) {
  const std::string lower = lower_case(run);
  const auto cut_at = [&](std::size_t at) {
    add_words(run.substr(0, at), words);
    add_words(run.substr(at), words);
  };
  if (kind_of(lower) != Word::unknown || run.size() < 2 || run.size() > 30)
    return words.push_back({lower, kind_of(lower)});
  if (cut_whole(lower, words)) return;
  for (std::size_t at = 1; at < run.size(); ++at) {
    if (run[at - 1] >= 'a' && run[at] < 'a') return cut_at(at);
  }
  for (const std::string_view end : {"error", "err", "syst", "sys", "stat", "unc", "corr"}) {
    if (lower.ends_with(end)) return cut_at(run.size() - end.size());
    if (lower.starts_with(end)) return cut_at(end.size());
  }
  for (const std::string_view end : {"low", "high", "lo", "hi", "min", "max"}) {
    if (lower.ends_with(end) && run.size() > end.size() + 1) return cut_at(run.size() - end.size());
  }
  words.push_back({lower});
}

/// The length of "2", or of a figure that stands alone, with its "%" or "sigma": "90% CL" is no percentage.
std::size_t figure_length(std::string_view text, std::size_t at) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789.", at), text.size());
  const std::size_t next = std::min(text.find_first_not_of(" \\", end), text.size());
  if (text.substr(next, 1) == "%" && (at == 0 || contains(" (-,_=:~<", text.substr(at - 1, 1))))
    return next + 1 - at;
  return starts_ignoring_case(text.substr(next), "sigma") && text[at] != '1' ? next + 5 - at : end - at;
}

}  // namespace

bool Word::is(std::initializer_list<Kind> kinds) const {
  return std::find(kinds.begin(), kinds.end(), kind) != kinds.end();
}

std::string spelt_out(std::string_view text, std::string_view gap) {
  std::string plain;
  while (!text.empty()) {
    const bool may_match = text[0] == '\\' || text[0] == '+' || text[0] == '#' || (text[0] & 0x80) != 0;
    const auto* symbol = std::find_if(may_match ? std::begin(symbols) : std::end(symbols), std::end(symbols),
                                      [&](const auto& s) { return text.starts_with(s.first); });
    const bool found = symbol != std::end(symbols);
    found ? plain.append(gap).append(symbol->second).append(gap) : plain += text[0];
    text.remove_prefix(found ? symbol->first.size() : 1);
  }
  return plain;
}

std::vector<Word> words_of(std::string_view text) {
  std::vector<Word> words;
  bool is_aside = false;
  char mark = ' ';
  for (std::size_t at = 0, length = 1; at < text.size(); at += std::exchange(length, 1)) {
    const char c = text[at];
    const std::size_t first = words.size();
    if (is_letter(c)) {
      while (at + length < text.size() && is_letter(text[at + length])) ++length;
      const std::string joined = words.empty() ? "" : words.back().text + lower_case(text.substr(at, length));
      if (kind_of(joined) != Word::unknown) {  // "p_T", "half width"
        words.back().text = joined;
        words.back().kind = kind_of(joined);
      } else {
        add_words(text.substr(at, length), words);
      }
    } else if (c == '0' && !words.empty() && words.back().kind == Word::particle && mark != '_') {
      words.back().text += c;
    } else if (is_digit(c)) {
      length = figure_length(text, at);
      const bool only_counts =
          mark != '^' && !contains_any(lower_case(text.substr(at, length)), {"%", "sigma"});
      words.push_back({std::string(text.substr(at, length)), only_counts ? Word::number : Word::unknown});
    } else if (c == '%') {
      words.push_back({"%", Word::percent});
    } else if (c == '+' || c == '-') {
      // Between two words it only joins them, unless it is the charge of the first.
      const auto next = text.substr(std::min(text.find_first_not_of(" )]}$", at + 1), text.size()), 1);
      if (words.empty() || words.back().kind == Word::particle || contains("_%([+-", next))
        words.push_back({{c}, c == '+' ? Word::plus : Word::minus});
    }
    if (c == '(' || c == ')')
      is_aside = c == '(' && !words.empty() && !words.back().is({Word::absolute, Word::symbol, Word::error});
    for (std::size_t w = first; w < words.size(); ++w) words[w].is_aside = is_aside;
    if (first < words.size()) words[first].is_divisor = mark == '/';
    if (!contains(" {($\\", {&c, 1})) mark = c;
  }
  return words;
}

}  // namespace rapidiff::data
