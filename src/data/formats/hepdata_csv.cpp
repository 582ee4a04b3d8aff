#include <algorithm>

#include "data/columns/layout.hpp"
#include "data/formats/formats.hpp"
#include "data/meaning/meaning.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

/// What follows "#:".
std::optional<std::string_view> metadata_of(std::string_view line) {
  const auto comment = comment_of(line);
  if (!comment || !comment->starts_with(':')) return std::nullopt;
  return trim(comment->substr(1));
}

bool is_remark(std::string_view line) { return line.starts_with('#') && comment_of(line); }

/// Whether the cells are a row: any after the first is a number, or '-' for a missing one.
bool has_figures(const Cells& cells) {
  return std::any_of(cells.begin() + 1, cells.end(),
                     [](auto cell) { return is_figure(cell) || (!cell.empty() && is_missing(cell)); }) ||
         is_figure(cells[0]);
}

char delimiter_of_header(std::string_view line) {
  const auto count = [&](char delimiter) { return split_cells(line, delimiter).size(); };
  // A heading may hold commas, which need no quotes between semicolons or tabs.
  if (count('\t') > 1 || count(';') > 1) {
    const char other = count('\t') > count(';') ? '\t' : ';';
    if (2 * count(other) > count(',')) return other;
  }
  return ',';
}

/// "NAME [unit],,,value": the value stands above its column.
Qualifier qualifier_of(std::string_view text) {
  std::size_t begin = text.size();
  std::size_t length = 0;
  for (auto at = text.find_first_of(",;\t"); at != text.npos;) {
    const auto end = std::min(text.find_first_not_of(text[at], at), text.size());
    if (end - at > length) {
      begin = at;
      length = end - at;
    }
    at = text.find_first_of(",;\t", end);
  }
  const auto unquoted = [](std::string_view part) {
    std::string plain(trim(part));
    std::erase(plain, '"');
    return plain;
  };
  const Heading heading = split_unit(unquoted(text.substr(0, begin)));
  return {heading.name, heading.unit, unquoted(text.substr(begin + length))};
}

/// Axes ("X", or "X", "X LOW", "X HIGH") come first, then each value with its "label +", "label -" pairs.
Layout hepdata_layout(const Cells& names) {
  const auto ends_in = [&](std::size_t c, std::string_view end) {
    return c < names.size() && canonical(names[c]).ends_with(end);
  };
  const auto stem = [&](std::size_t c) { return trim(names[c].substr(0, names[c].size() - 1)); };
  const auto is_pair = [&](std::size_t c) {
    return c + 1 < names.size() && names[c].ends_with('+') && names[c + 1].ends_with('-') &&
           canonical(stem(c)) == canonical(stem(c + 1));
  };
  Layout layout;
  layout.count = names.size();
  layout.from_hepdata = true;
  for (std::size_t c = 0; c < names.size(); ++c) {
    if (!layout.values.empty() && is_pair(c)) {
      const bool usual = is_any(stem(c), {"stat", "sys", "error"});
      layout.values.back().errors.push_back({usual ? lower_case(stem(c)) : std::string(stem(c)), c + 1, c});
      ++c;
    } else if (layout.values.empty() && c + 2 < names.size() && ends_in(c, "low") && ends_in(c + 1, "high")) {
      layout.axes.push_back({axis_named(names[c].substr(0, names[c].size() - 3)), {}, c, c + 1});
      ++c;
    } else if (names[c].ends_with(" +") || names[c].ends_with(" -") || names[c].ends_with(" LOW") ||
               names[c].ends_with(" HIGH")) {
      layout.problem = "the column " + in_quotes(names[c]) +
                       " is out of place or lacks its partner; HEPData's order is X, X LOW, X HIGH, the "
                       "value, and each error's + and -";
    } else if (!layout.values.empty() || c + 1 == names.size() || is_pair(c + 1)) {
      layout.values.push_back({std::string(names[c]), c});
    } else if (ends_in(c + 1, "low") && ends_in(c + 2, "high")) {
      layout.axes.push_back({axis_named(names[c]), c, c + 1, c + 2});
      c += 2;
    } else {
      layout.axes.push_back({axis_named(names[c]), c});
    }
  }
  if (layout.values.empty()) layout.problem = "the header names no value";
  return layout;
}

class HepdataCsv {
 public:
  HepdataCsv(std::string_view text, Reader& reader) : lines_(text), reader_(reader) {}

  void read() {
    bool begun = false;  // anything above the first "#:" is a title
    while (const auto line = lines_.next()) {
      if (const auto metadata = metadata_of(line->text)) {
        begun = true;
        if (block_) end_block();
        header_.reset();
        add_metadata(*metadata);
      } else if (begun && !is_end_mark(line->text) && !is_remark(line->text)) {
        add_line(*line);
      }
    }
    end_block();
  }

 private:
  void add_metadata(std::string_view text) {
    const auto colon = text.find(':');
    const std::string key = lower_case(trim(text.substr(0, colon)));
    const std::string value(colon == text.npos ? "" : trim(text.substr(colon + 1)));
    if (key == "table_doi") file_ = {};  // downloads may have been joined into one file
    if (key == "name") file_.name = value;
    if (key == "keyword cmenergies") file_.add({"cmenergies", "", value});
    if (key == "description") skip_description();
    if (key.starts_with("keyword ") ||
        is_any(key, {"table_doi", "name", "description", "data_file", "data_license"}))
      return;
    own_.add(qualifier_of(text));
  }

  /// A description runs on without "#:", up to the line that names the data file.
  void skip_description() {
    const auto rest = lines_.rest();
    const auto next = rest.find("#:");
    if (next == rest.npos || !starts_ignoring_case(trim(rest.substr(next + 2, 20)), "data_file")) return;
    for (auto count = std::count(rest.begin(), rest.begin() + next, '\n'); count > 0; --count)
      (void)lines_.next();
  }

  /// The header is the last line without a figure before a block's rows; any before it are titles.
  void add_line(const Line& line) {
    if (block_) {
      const Cells cells = split_cells(line.text, delimiter_);
      // Blocks without qualifiers follow each other with nothing but their header.
      if (cells[0] != first_heading_ || has_figures(cells)) return block_->add_row(cells, line.number);
      end_block();
    }
    const char delimiter = delimiter_of_header(line.text);
    const Cells cells = split_cells(line.text, delimiter);
    if (!header_ && delimiter_of_row(line.text))
      throw reader_.fault(line.number, "a row stands here without a header above it");
    if (header_ && has_figures(cells)) {
      begin_block(*header_).add_row(split_cells(line.text, delimiter_), line.number);
    } else {
      header_ = line;
    }
  }

  Block& begin_block(Line header) {
    header_.reset();
    delimiter_ = delimiter_of_header(header.text);
    if (delimiter_ == ';') reader_.trust_decimal_commas();
    Cells names = split_cells(header.text, delimiter_);
    reader_.check_limit(names.size(), limits::columns, "columns", header.number);
    while (names.size() > 1 && names.back().empty()) names.pop_back();
    first_heading_ = names[0];
    for (auto& name : names)
      name = split_cells(name, '\n')[0];  // a spreadsheet quotes the old style's quotes
    Layout layout = hepdata_layout(names);
    // Columns may have been moved, and our own table may carry "#:" lines too.
    if (!layout.problem.empty() || layout.values[0].errors.empty()) {
      Layout named = layout_of_names({names.begin(), names.end()});
      // In "X,Y,Correlation", Y is an axis and not the value.
      if (named.problem.empty() && named.ignored.empty() && !named.values[0].errors.empty() &&
          axis_named(named.values[0].heading).kind != AxisKind::y) {
        layout = std::move(named);
      }
    }
    if (!layout.problem.empty()) throw reader_.fault(header.number, layout.problem);
    Preamble preamble = file_;
    for (Qualifier& qualifier : own_.qualifiers) preamble.add(std::move(qualifier));
    own_ = {};
    return block_.emplace(reader_, header.number, preamble, std::move(layout));
  }

  void end_block() {
    if (header_ && split_cells(without_padding(header_->text), delimiter_of_header(header_->text)).size() > 1)
      begin_block(*header_);
    if (block_) block_->finish();
    block_.reset();
    header_.reset();
  }

  Lines lines_;
  Reader& reader_;
  Preamble file_;               ///< for all blocks
  Preamble own_;                ///< for the next block
  std::optional<Line> header_;  ///< that no row has followed yet
  std::optional<Block> block_;
  char delimiter_ = ',';
  std::string_view first_heading_;
};

}  // namespace

bool is_hepdata_csv(std::string_view text) {
  return any_early_line(
      text, [](std::string_view line) { return line.starts_with("#:") || line.starts_with("\"#:"); });
}

void read_hepdata_csv(std::string_view text, Reader& reader) { HepdataCsv(text, reader).read(); }

}  // namespace rapidiff::data
