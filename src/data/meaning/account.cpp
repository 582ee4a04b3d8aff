#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "data/heading/words.hpp"
#include "data/meaning/meaning.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

constexpr std::size_t most_listed = 40;

std::string listed(std::vector<std::string> items, std::string_view separator) {
  if (items.size() > most_listed) {
    items[most_listed] = fmt::format("and {} more", items.size() - most_listed);
    items.resize(most_listed + 1);
  }
  return fmt::format("{}", fmt::join(items, separator));
}

void note_what_is_unknown(Table& table, const Headings& headings) {
  std::vector<std::string> words;
  const Heading* first = nullptr;
  const auto own =
      words_of(spelt_out(headings.value.name.substr(0, 300) + " " + headings.value.unit.substr(0, 300), " "));
  for (const Source& source : headings.sources) {
    for (const std::string& word : source.heading.unknown_words) {
      if (std::any_of(own.begin(), own.end(), [&](const Word& w) { return w.text == word; })) continue;
      words.push_back(in_quotes(word) + " in " + source.heading.shown);
      if (!first) first = &source.heading;
    }
  }
  if (first) {
    const double per = first->per.value_or(0);
    const char* kept = per == 0 ? "absolute" : per == 1 ? "fraction" : per == 100 ? "percent" : "permille";
    add_note(table, "unknown in an error's heading, and taken only as its name: " + listed(words, ", ") +
                        "; if that is right, " + overrule_with(*first, kept));
  }
  std::vector<std::string> ignored;
  for (const Heading& heading : headings.others) {
    if (heading.role == Heading::unknown) ignored.push_back(heading.shown);
  }
  if (ignored.empty()) return;
  add_note(table, "not understood, and ignored: column " + listed(ignored, ", ") +
                      "; give it a meaning in 'columns', as in 'NAME=sys' or 'NAME=skip'");
}

}  // namespace

void account_for_columns(Table& table, const Headings& headings, const Overrulings& overrulings) {
  std::vector<std::pair<const Heading*, std::string_view>> columns;
  columns.reserve(headings.axes.size() + 1 + headings.sources.size() + headings.others.size());
  for (const Heading& heading : headings.axes) columns.emplace_back(&heading, "");
  columns.emplace_back(&headings.value, "");
  for (const Source& source : headings.sources) columns.emplace_back(&source.heading, source.taken);
  for (const Heading& heading : headings.others) columns.emplace_back(&heading, "");
  std::stable_sort(columns.begin(), columns.end(),
                   [](const auto& a, const auto& b) { return a.first->column < b.first->column; });
  std::vector<std::string> meanings;
  std::uint64_t used = headings.overrulings;
  for (const auto& [heading, taken] : columns) {
    meanings.push_back(fmt::format("{} = {}{}", heading->shown, meaning_of(*heading), taken));
    used |= heading->overrulings;
    if (heading->must_be_error && heading->role != Heading::error) {
      fail(table, table.line,
           "'columns' describes " + heading->shown +
               " as an error, but it is none; add 'error' to its meaning");
    }
  }
  table.reading = listed(meanings, "; ");
  note_what_is_unknown(table, headings);
  if (const auto target = overrulings.unused(used)) {
    fail(table, table.line,
         "'columns' overrules " + in_quotes(*target) +
             ", but the table has no such heading: " + table.reading);
  }
}

void add_note(Table& table, const std::string& text) { table.notes.push_back(table.file + ": " + text); }

void fail(Table& table, std::size_t line, std::string_view cause) {
  if (table.fault.empty()) table.fault = fault_at(table.file, line, cause).what();
}

}  // namespace rapidiff::data
