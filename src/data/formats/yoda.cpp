#include <algorithm>

#include "data/formats/formats.hpp"
#include "data/formats/yoda_object.hpp"
#include "data/tree/tree.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

/// What follows BEGIN or END. The oldest files have a '#' before it.
std::optional<std::string_view> after_keyword(std::string_view line, std::string_view keyword) {
  line = trim(line);
  if (line.starts_with('#')) line = trim(line.substr(1));
  if (!starts_ignoring_case(line, keyword)) return std::nullopt;
  line = trim(line.substr(keyword.size()));
  if (!starts_ignoring_case(line, "YODA_")) return std::nullopt;
  return line.substr(5);
}

bool starts_a_row(std::string_view text) {
  const auto first = text.substr(0, text.find_first_of(" \t"));
  return text != "---" && (parse_number(first, true) || is_missing(first) || is_infinite(first) ||
                           !contains_any(text, {":", "="}));
}

void add_annotation(YodaObject& object, const std::string& key, std::string_view name,
                    std::string_view value) {
  if (key.starts_with("edges(") || is_any(key, {"path", "type", "isref", "variations", "errorbreakdown",
                                                "errorlabels", "maskedbins", "xlabel", "ylabel", "zlabel"})) {
    return;
  }
  const NameAndUnit heading = split_unit(name);
  if (!value.empty())
    object.preamble.add({heading.name, heading.unit, std::string(split_cells(value, '\n')[0])});
}

YodaObject take_object(Lines& lines, const Line& begin, std::string_view declaration, const Reader& reader) {
  YodaObject object;
  object.line = begin.number;
  const auto type = declaration.substr(0, declaration.find_first_of(" \t"));
  object.type = lower_case(type.substr(0, type.find('_')));
  object.preamble.name = trim(declaration.substr(type.size()));
  Line* open_entry = nullptr;
  for (Lines ahead = lines; const auto line = ahead.next();) {
    if (after_keyword(line->text, "BEGIN")) break;
    lines = ahead;
    object.is_whole = after_keyword(line->text, "END").has_value();
    if (object.is_whole) break;
    const auto text = trim(line->text);
    if (text.starts_with('#') || text == "---") open_entry = nullptr;
    if (text.empty() || text.starts_with('#') || text == "---") continue;
    const bool continues = open_entry && (line->text.starts_with(' ') || text.starts_with("- ")) &&
                           (open_entry->text.empty() ||
                            contains_any(trim(open_entry->text).substr(0, 1), {"{", "[", "'", "\""}) ||
                            open_entry->text.starts_with('\n')) &&
                           !trim(open_entry->text).ends_with(']');
    if (continues) {  // YAML folds a long annotation over several lines
      open_entry->text = {open_entry->text.data(), text.data() + text.size()};
    } else if (starts_a_row(text) || !object.rows.empty()) {
      object.rows.push_back({text, line->number});
      reader.check_limit(object.rows.size(), limits::rows, "rows", line->number);
    } else {
      const auto at = text.find_first_of(":=");
      const std::string key = lower_case(trim(text.substr(0, at)));
      open_entry = &(object.entries[key] = {text.substr(at + 1), line->number});
      reader.check_limit(object.entries.size(), limits::columns, "annotations", line->number);
      add_annotation(object, key, text.substr(0, at), trim(open_entry->text));
    }
  }
  return object;
}

void read_object(const YodaObject& object, Reader& reader) {
  if (!object.is_whole)
    throw reader.fault(object.line, "this YODA object has no END; the file may be truncated");
  const std::string& type = object.type;
  const std::size_t dimension =
      type.size() > 2 && is_digit(type[type.size() - 2]) ? type[type.size() - 2] - '0' : 0;
  if (type.starts_with("scatter") && dimension > 0) return read_yoda_scatter(object, dimension, reader);
  if (type.starts_with("estimate")) return read_yoda_estimate(object, std::string(dimension, 'd'), reader);
  if (type.starts_with("binnedestimate<")) {
    std::string axis_types = type.substr(type.find('<'));
    std::erase_if(axis_types, [](char c) { return !is_letter(c); });
    return read_yoda_estimate(object, axis_types, reader);
  }
  throw reader.fault(
      object.line,
      "a YODA " + in_quotes(type) + " holds no measured values with errors; only scatters and estimates do");
}

}  // namespace

Line YodaObject::entry(const std::string& key) const {
  const auto found = entries.find(key);
  return found == entries.end() ? Line{{}, line} : found->second;
}

std::vector<std::string> YodaObject::list(const std::string& key, const Reader& reader) const {
  const Tree tree(trim(entry(key).text), reader.file(), entry(key).number);
  std::vector<std::string> items;
  for (const Node& document : tree.documents()) {
    for (const Node& item : document.children()) {
      reader.check_limit(items.size(), limits::rows, "rows", item.line());
      items.emplace_back(item.text());
    }
  }
  return items;
}

TableBuilder YodaObject::builder(std::size_t axis_count, Reader& reader) const {
  const auto label = [&](std::size_t n) {
    return n < 3 ? split_cells(entry(std::string(1, "xyz"[n]) + "label").text, '\n')[0] : "";
  };
  std::vector<Heading> axes;
  for (std::size_t a = 0; a < axis_count; ++a) {
    const std::string unnamed = axis_count > 1 ? "x" + std::to_string(a + 1) : "x";
    axes.push_back(reader.overrulings().heading(label(a).empty() ? unnamed : label(a), Heading::centre));
  }
  return {reader, line, preamble, axes, reader.overrulings().heading(label(axis_count), Heading::value)};
}

bool is_yoda(std::string_view text) {
  return any_early_line(text, [](std::string_view line) { return after_keyword(line, "BEGIN").has_value(); });
}

void read_yoda(std::string_view text, Reader& reader) {
  Lines lines(text);
  while (const auto line = lines.next()) {
    if (const auto declaration = after_keyword(line->text, "BEGIN")) {
      const YodaObject object = take_object(lines, *line, *declaration, reader);
      reader.attempt(object.line, object.preamble, [&] { read_object(object, reader); });
    } else if (after_keyword(line->text, "END")) {
      fail(reader.add_table(line->number, {}), line->number, "this END has no BEGIN");
    }
  }
}

}  // namespace rapidiff::data
