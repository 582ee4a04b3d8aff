#include "job/scan/scan_warnings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cctype>
#include <map>

namespace rapidiff::job {
namespace {

constexpr std::size_t most_others_named = 8;

/// The text without its numbers. Digits within names, as in PbPb2760, stay.
std::string wording_of(const std::string& text) {
  std::string wording;
  for (std::size_t at = 0; at < text.size();) {
    const bool in_name =
        at > 0 && (std::isalnum(static_cast<unsigned char>(text[at - 1])) != 0 || text[at - 1] == '_');
    if (!in_name && std::string_view("0123456789-").find(text[at]) != std::string_view::npos) {
      at = text.find_first_not_of("0123456789.e+-", at);
    } else {
      wording += text[at++];
    }
  }
  return wording;
}

struct Kind {
  std::string first;                ///< the whole line of the first fit
  std::vector<std::string> others;  ///< their titles, without the settings
};

}  // namespace

std::vector<std::string> scan_warnings(std::span<const Outcome> outcomes,
                                       const std::vector<std::string>& titles) {
  std::vector<Kind> kinds;
  std::map<std::string, std::size_t> by_wording;
  const auto note = [&](std::size_t fit, const std::string& text) {
    const auto [entry, is_new] = by_wording.emplace(wording_of(text), kinds.size());
    if (is_new) return kinds.push_back({titles[fit] + text, {}});
    std::vector<std::string>& others = kinds[entry->second].others;
    const std::string title = titles[fit].substr(0, titles[fit].find(" ("));
    if (others.empty() || others.back() != title) others.push_back(title);
  };
  for (std::size_t fit = 0; fit < outcomes.size(); ++fit) {
    for (const std::string& warning : outcomes[fit].warnings) note(fit, ": " + warning);
  }
  for (std::size_t fit = 0; fit < outcomes.size(); ++fit) {
    if (!outcomes[fit].overview) note(fit, " failed: " + outcomes[fit].failure);
  }
  std::vector<std::string> lines;
  for (const auto& [first, others] : kinds) {
    lines.push_back(first);
    if (others.size() > most_others_named) {
      lines.back() += fmt::format(" [likewise {} more fits]", others.size());
    } else if (!others.empty()) {
      lines.back() += fmt::format(" [likewise {}]", fmt::join(others, ", "));
    }
  }
  return lines;
}

}  // namespace rapidiff::job
