#include <algorithm>

#include "data/columns/layout.hpp"
#include "data/formats/formats.hpp"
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
  const NameAndUnit heading = split_unit(unquoted(text.substr(0, begin)));
  return {heading.name, heading.unit, unquoted(text.substr(begin + length))};
}

/// Axes ("X", or "X", "X LOW", "X HIGH") come first, then each value with its "label +", "label -" pairs.
class HepdataHeader {
 public:
  /// `qualifiers` are the cells of the "#:" lines above it. The site gives each value a block of its own.
  HepdataHeader(const Cells& names, const std::vector<Cells>& qualifiers, bool is_from_site,
                const Overrulings& overrulings)
      : names_(names), qualifiers_(qualifiers), is_from_site_(is_from_site), overrulings_(overrulings) {
    layout_.count = names.size();
    for (std::size_t c = 0; c < names.size(); ++c) {
      if (ends_in(c, "high") && c > 0 && ends_in(c - 1, "low")) last_edge_ = c;
    }
  }

  Layout layout() && {
    for (std::size_t c = 0; c < names_.size();) c += place(c);
    if (layout_.values.empty()) layout_.problem = "the header names no value";
    return std::move(layout_);
  }

 private:
  [[nodiscard]] bool ends_in(std::size_t c, std::string_view end) const {
    return c < names_.size() && canonical(names_[c]).ends_with(end);
  }
  [[nodiscard]] std::string_view stem(std::size_t c) const {
    return trim(names_[c].substr(0, names_[c].size() - 1));
  }
  [[nodiscard]] bool is_pair(std::size_t c) const {
    return c + 1 < names_.size() && names_[c].ends_with('+') && names_[c + 1].ends_with('-') &&
           canonical(stem(c)) == canonical(stem(c + 1));
  }
  Heading heading(std::string_view text, Heading::Role role, std::size_t c) {
    return layout_.headings.emplace_back(overrulings_.heading(text, role, "", c + 1));
  }

  /// A column between the axes and the first value with errors: another axis, or a value without errors?
  bool is_value(std::size_t c) {
    if (layout_.axes.empty() || c < last_edge_) return false;
    const Heading own = overrulings_.heading(names_[c], Heading::unknown, "", c + 1);
    if (own.role == Heading::value || own.role_is_given) return own.role == Heading::value;
    if (own.names_coordinate || names_[c] == names_[0]) return false;
    // A qualifier stands above each value, and above no axis.
    bool is_value = !is_from_site_;
    for (const Cells& cells : qualifiers_) {
      if (cells.size() > c + 1 && !cells.back().empty()) is_value = !cells[c].empty();
    }
    if (is_value && qualifiers_.empty())
      layout_.notes.push_back(own.shown + " is taken as a value without errors; if it is an axis, " +
                              overrule_with(own, "axis"));
    return is_value;
  }

  /// The number of columns that it took.
  std::size_t place(std::size_t c) {
    auto& values = layout_.values;
    if (!values.empty() && is_pair(c)) {
      Heading error = heading(is_any(stem(c), {"stat", "sys", "error"}) ? lower_case(stem(c)) : stem(c),
                              Heading::error, c);
      error.shown = in_quotes(names_[c]) + " and " + in_quotes(names_[c + 1]);
      values.back().errors.push_back({std::move(error), c + 1, c});
      return 2;
    }
    if (values.empty() && c + 2 < names_.size() && ends_in(c, "low") && ends_in(c + 1, "high")) {
      layout_.axes.push_back(
          {heading(names_[c].substr(0, names_[c].size() - 3), Heading::centre, c), {}, c, c + 1});
      layout_.axes.back().heading.shown += " LOW and HIGH";
      return 2;
    }
    if (names_[c].ends_with(" +") || names_[c].ends_with(" -") || names_[c].ends_with(" LOW") ||
        names_[c].ends_with(" HIGH")) {
      layout_.problem = "the column " + in_quotes(names_[c]) +
                        " is out of place or lacks its partner; HEPData's order is X, X LOW, X HIGH, the "
                        "value, and each error's + and -";
    } else if (!values.empty() || c + 1 == names_.size() || is_pair(c + 1) || is_value(c)) {
      values.push_back({heading(names_[c], Heading::value, c), c});
    } else if (ends_in(c + 1, "low") && ends_in(c + 2, "high")) {
      layout_.axes.push_back({heading(names_[c], Heading::centre, c), c, c + 1, c + 2});
      layout_.axes.back().heading.shown += " with LOW and HIGH";
      return 3;
    } else {
      layout_.axes.push_back({heading(names_[c], Heading::centre, c), c});
    }
    return 1;
  }

  const Cells& names_;
  const std::vector<Cells>& qualifiers_;
  bool is_from_site_;
  const Overrulings& overrulings_;
  std::size_t last_edge_ = 0;
  Layout layout_;
};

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
    is_from_site_ = is_from_site_ || key == "table_doi";
    if (key == "name") file_.name = value;
    if (key == "keyword cmenergies") file_.add({"cmenergies", "", value});
    if (key == "description") file_.description = value + rest_of_description();
    if (key.starts_with("keyword ") ||
        is_any(key, {"table_doi", "name", "description", "data_file", "data_license"}))
      return;
    if (qualifier_lines_.size() < limits::qualifiers) qualifier_lines_.push_back(text);
  }

  /// A description runs on without "#:", up to the line that names the data file.
  std::string rest_of_description() {
    const auto rest = lines_.rest();
    const auto next = rest.find("#:");
    if (next == rest.npos || !starts_ignoring_case(trim(rest.substr(next + 2, 20)), "data_file")) return "";
    for (auto count = std::count(rest.begin(), rest.begin() + next, '\n'); count > 0; --count)
      (void)lines_.next();
    return " " + std::string(rest.substr(0, std::min<std::size_t>(next, 1000)));
  }

  /// The header is the last line without a figure before a block's rows; any before it are titles.
  void add_line(const Line& line) {
    if (block_) {
      const Cells cells = split_cells(line.text, delimiter_);
      // Blocks without qualifiers follow each other with nothing but their header.
      const bool is_header = cells[0] == first_heading_ || cells.back().ends_with(" -");
      if (!is_header || has_figures(cells)) return block_->add_row(cells, line.number);
      end_block();
    }
    const char delimiter = delimiter_of_header(line.text);
    const Cells cells = split_cells(line.text, delimiter);
    if (!header_ && delimiter_of_row(line.text)) {
      Layout none;
      none.problem = "a row stands here without a header above it";
      block_.emplace(reader_, line.number, file_, std::move(none));
    } else if (header_ && has_figures(cells)) {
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
    std::vector<Cells> qualifiers;
    for (const auto text : qualifier_lines_)
      qualifiers.push_back(split_cells(without_padding(text), delimiter_));
    Layout layout = HepdataHeader(names, qualifiers, is_from_site_, reader_.overrulings()).layout();
    // Columns may have been moved, and our own table may carry "#:" lines too.
    if (!layout.problem.empty() || layout.values.back().errors.empty()) {
      Layout named = layout_of_names({names.begin(), names.end()}, reader_.overrulings());
      // In "X,Y,Correlation", Y is an axis and not the value.
      if (named.problem.empty() && !named.ignores_a_column() && !named.values[0].errors.empty() &&
          named.values[0].heading.kind != AxisKind::y) {
        layout = std::move(named);
      }
    }
    Preamble preamble = file_;
    for (std::size_t q = 0; q < qualifiers.size(); ++q) {
      const Qualifier qualifier = qualifier_of(qualifier_lines_[q]);
      const Cells& cells = qualifiers[q];
      if (layout.values.size() < 2 || cells.size() != layout.values.back().column + 1) {
        preamble.add(qualifier);
        continue;
      }
      const NameAndUnit key = split_unit(cells[0].substr(0, 100));
      for (ValueColumns& value : layout.values)
        value.qualifiers.push_back({key.name, key.unit, std::string(cells[value.column])});
    }
    qualifier_lines_.clear();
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
  Preamble file_;          ///< for all blocks
  Cells qualifier_lines_;  ///< for the next block
  bool is_from_site_ = false;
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
