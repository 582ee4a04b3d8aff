// A LaTeX tabular with one row in each line. It is rewritten line for line as plain columns.

#include "data/columns/layout.hpp"
#include "data/formats/formats.hpp"

namespace rapidiff::data {
namespace {

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t begin = 0;
  for (auto at = text.find(from); at != text.npos; at = text.find(from, begin)) {
    result.append(text, begin, at - begin).append(to);
    begin = at + from.size();
  }
  text = result.append(text, begin);
}

/// A heading keeps its markup, which the grammar knows.
std::string plain_cell(std::string_view cell) {
  std::string text(cell);
  for (const auto markup : {"$", "\\,", "\\;", "\\num", "~", " ", "{", "}"}) replace_all(text, markup, "");
  replace_all(text, "\\%", "%");
  if (text.empty() || !contains("0123456789+-.<>", text.substr(0, 1))) return std::string(cell);
  if (text.find_first_not_of('-') != text.npos) replace_all(text, "--", " to ");
  // After "a \pm b", a power of ten may belong to b or to both, and so stays unreadable.
  for (const auto times : {"\\times10^", "\\cdot10^"}) {
    if (!contains_any(text, {"\\pm", "_"})) replace_all(text, times, "e");
  }
  return text;
}

std::string plain_line(std::string_view line) {
  std::string text(trim(line));
  for (auto at = text.find('%'); at != text.npos; at = text.find('%', at + 1)) {
    if (at == 0 || text[at - 1] != '\\') text.resize(at);
  }
  const auto end = text.find("\\\\");
  const bool holds_more = end != text.npos && text.find('&', end) != text.npos;
  if (end == text.npos && !contains(text, "&")) return "#" + std::string(line);
  if (!holds_more) text = text.substr(0, end);
  for (const auto rule : {"\\hline", "\\toprule", "\\midrule"}) replace_all(text, rule, "");
  std::string cells;
  for (const auto cell : split_cells(text, '&')) cells += plain_cell(cell) + '\t';
  cells.pop_back();
  return cells;
}

}  // namespace

bool is_latex(std::string_view text) {
  return any_early_line(text, [](std::string_view line) {
    return !comment_of(line) &&
           (line.starts_with("\\begin{tabular") || (contains(line, "&") && contains(line, "\\\\")));
  });
}

void read_latex(std::string_view text, Reader& reader) {
  std::string plain;
  Lines lines(text);
  while (const auto line = lines.next()) plain += plain_line(line->text) + '\n';
  read_plain_columns(plain, reader);
}

}  // namespace rapidiff::data
