#include "job/scan/scan_warnings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <map>
#include <utility>

namespace rapidiff::job {
namespace {

constexpr std::size_t most_others_named = 8;

/// A text without its numbers, and those. Digits within names, as in PbPb2760, are no numbers.
struct Wording {
  std::string words;
  std::vector<double> numbers;

  explicit Wording(const std::string& text) {
    for (std::size_t at = 0; at < text.size();) {
      const bool in_name =
          at > 0 && (std::isalnum(static_cast<unsigned char>(text[at - 1])) != 0 || text[at - 1] == '_');
      double number = 0;
      const auto [end, error] = std::from_chars(text.data() + at, text.data() + text.size(), number);
      if (in_name || error != std::errc() || std::isalpha(static_cast<unsigned char>(text[at])) != 0) {
        words += text[at++];
        continue;
      }
      words += '\0';
      numbers.push_back(number);
      at = end - text.data();
    }
  }
};

/// Warnings of one wording.
struct Kind {
  std::string first;                    ///< the whole line of the first fit
  std::vector<double> lowest, highest;  ///< of each number
  std::vector<std::string> others{};    ///< the other fits

  void add(const std::string& fit, const std::vector<double>& numbers) {
    if (others.empty() || others.back() != fit) others.push_back(fit);
    for (std::size_t k = 0; k < std::min(numbers.size(), lowest.size()); ++k) {
      lowest[k] = std::min(lowest[k], numbers[k]);
      highest[k] = std::max(highest[k], numbers[k]);
    }
  }

  [[nodiscard]] std::string line() const {
    if (others.empty()) return first;
    std::string text = others.size() > most_others_named ? fmt::format("{} more fits", others.size())
                                                         : fmt::format("{}", fmt::join(others, ", "));
    const char* joint = "; the numbers range";
    for (std::size_t k = 0; k < lowest.size(); ++k) {
      if (lowest[k] != highest[k])
        text += fmt::format("{} from {:g} to {:g}", std::exchange(joint, ", and"), lowest[k], highest[k]);
    }
    return fmt::format("{} [likewise {}]", first, text);
  }
};

}  // namespace

std::vector<std::string> scan_warnings(std::span<const Outcome> outcomes,
                                       const std::vector<std::string>& titles) {
  std::vector<Kind> kinds;
  std::map<std::string, std::size_t> by_words;
  const auto note = [&](std::size_t fit, const std::string& text) {
    const Wording wording(text);
    const auto [entry, is_new] = by_words.emplace(wording.words, kinds.size());
    if (is_new) return kinds.push_back({titles[fit] + text, wording.numbers, wording.numbers});
    kinds[entry->second].add(titles[fit].substr(0, titles[fit].find(" (")), wording.numbers);
  };
  for (std::size_t fit = 0; fit < outcomes.size(); ++fit) {
    for (const std::string& warning : outcomes[fit].warnings) note(fit, ": " + warning);
  }
  for (std::size_t fit = 0; fit < outcomes.size(); ++fit) {
    if (!outcomes[fit].overview) note(fit, " failed: " + outcomes[fit].failure);
  }
  std::vector<std::string> lines(kinds.size());
  std::ranges::transform(kinds, lines.begin(), &Kind::line);
  return lines;
}

}  // namespace rapidiff::job
