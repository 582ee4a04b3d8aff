#include <charconv>
#include <memory>

#include "data/text/scan.hpp"
#include "data/tree/tree.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

std::size_t indent_length(std::string_view line) {
  return std::min(line.find_first_not_of(" \t"), line.size());
}

/// The first line with a tab in its indentation, or 0.
std::size_t first_tab_indent(std::string_view text) {
  Lines lines(contains(text, "\t") ? text : "");
  while (const auto line = lines.next()) {
    if (contains(line->text.substr(0, indent_length(line->text)), "\t")) return line->number;
  }
  return 0;
}

std::string expand_tabs(std::string_view text, std::size_t width, const std::string& file) {
  std::string expanded;
  Lines lines(text);
  while (const auto line = lines.next()) {
    const auto length = indent_length(line->text);
    std::size_t column = 0;
    for (const char c : line->text.substr(0, length)) column += c == '\t' ? width - column % width : 1;
    if (expanded.size() + column > limits::file_bytes) {
      throw past_limit(file, line->number, limits::file_bytes, "bytes, with the tabs as spaces");
    }
    expanded.append(column, ' ').append(line->text.substr(length)) += '\n';
  }
  return expanded;
}

std::string without_tab_indents(std::string_view text, const std::string& file, std::size_t line) {
  std::string accepted;
  std::unique_ptr<Tree> reading;
  std::string first_fault;
  for (const std::size_t width : {2, 4, 8}) {
    std::string expanded = expand_tabs(text, width, file);
    std::unique_ptr<Tree> tree;
    try {
      tree = std::make_unique<Tree>(expanded, file);
    } catch (const LimitError&) {
      throw;
    } catch (const InputError& fault) {
      if (first_fault.empty()) first_fault = fault.what();
      continue;
    }
    if (reading && !reading->same_shape(*tree)) {
      throw fault_at(
          file, line,
          "tabs and spaces are mixed, so the nesting depends on the tab width; indent with spaces");
    }
    reading = std::move(tree);
    accepted = std::move(expanded);
  }
  if (!reading)
    throw InputError(first_fault + "; line " + std::to_string(line) + " has a tab: indent with spaces");
  return accepted;
}

/// The code of the escape "\uXXXX" at the front of `text`, or 0.
unsigned escaped_unit(std::string_view text) {
  unsigned unit = 0;
  if (text.size() >= 6 && text.starts_with("\\u")) std::from_chars(&text[2], &text[2] + 4, unit, 16);
  return unit;
}

/// JSON escapes a character beyond 16 bits as two \u; YAML as one \U.
std::string join_surrogates(std::string_view text) {
  std::string joined;
  for (auto at = text.find('\\'); at != text.npos; at = text.find('\\')) {
    const unsigned high = escaped_unit(text.substr(at)) - 0xD800;
    const unsigned low = high < 0x400 ? escaped_unit(text.substr(at + 6)) - 0xDC00 : 0x400;
    const bool is_pair = low < 0x400;
    joined.append(text.substr(0, is_pair ? at : at + 2));
    if (is_pair) {
      joined += "\\U";
      const unsigned code = 0x10000 + (high << 10) + low;
      for (int shift = 28; shift >= 0; shift -= 4) joined += "0123456789abcdef"[code >> shift & 15];
    }
    text.remove_prefix(std::min(at + (is_pair ? 12 : 2), text.size()));
  }
  return joined.append(text);
}

/// Text that was copied with its Markdown fence. The first line stays, empty, to keep the lines' numbers.
std::string_view without_fence(std::string_view text) {
  if (text.starts_with("```")) text.remove_prefix(std::min(text.find('\n'), text.size()));
  const auto content = text.substr(0, text.find_last_not_of(" \t\n") + 1);
  return content.ends_with("\n```") ? content.substr(0, content.size() - 3) : text;
}

}  // namespace

std::string mend_yaml(std::string_view text, const std::string& file) {
  text = without_fence(text);
  if (trim(text).starts_with('{')) return join_surrogates(text.substr(0, text.find_last_not_of(" \t\n") + 1));
  const auto line = first_tab_indent(text);
  return line == 0 ? std::string(text) : without_tab_indents(text, file, line);
}

}  // namespace rapidiff::data
