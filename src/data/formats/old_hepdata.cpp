// The "plain text" download of hepdata.cedar.ac.uk.

#include "data/columns/layout.hpp"
#include "data/formats/formats.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

/// "NAME : a : b" has one entry for each value column, or one for all.
struct Declaration {
  std::string_view name;
  Cells entries;
};

std::optional<Declaration> declaration_of(std::string_view line) {
  Cells parts;
  if (line.size() > 3 && line[0] == 'x' && is_digit(line[1]) && line[2] == ':')
    return Declaration{"x", {trim(line.substr(3))}};
  while (parts.size() <= limits::qualifiers) {
    const auto at = line.find(" : ");
    parts.push_back(trim(line.substr(0, at)));
    if (at == line.npos) break;
    line.remove_prefix(at + 3);
  }
  if (parts.size() < 2) return std::nullopt;
  return Declaration{parts[0], {parts.begin() + 1, parts.end()}};
}

bool is_column_line(std::string_view line) { return starts_ignoring_case(trim(line), "xdesc"); }

class OldHepdata {
 public:
  explicit OldHepdata(Reader& reader) : reader_(reader) {}

  void read(std::string_view text) {
    Lines lines(text);
    while (const auto line = lines.next()) {
      const auto content = trim(line->text);
      if (is_end_mark(content) || content.starts_with('#')) continue;
      if (starts_ignoring_case(content, "Path:")) {
        end_table();
        preamble_.name = trim(content.substr(5));
        path_line_ = line->number;
      } else if (path_line_ + 1 == line->number && path_line_ > 0 && !declaration_of(content) &&
                 !is_column_line(content)) {
        preamble_.description = content;
      } else if (is_column_line(content)) {
        begin_block(*line);
      } else if (auto declaration = declaration_of(content)) {
        end_block();
        if (declarations_.size() < limits::qualifiers) declarations_.push_back(std::move(*declaration));
      } else if (block_) {
        block_->add_row(cells_of(line->text, block_->column_count()), line->number);
      }
    }
    end_table();
  }

 private:
  /// The description of x is mostly empty, and then only a tab shows its column, if the tabs have survived.
  [[nodiscard]] Cells cells_of(std::string_view line, std::size_t count) const {
    Cells cells = split_cells(line, ' ');
    if (cells.size() <= count) return cells;
    const Cells by_tabs = split_cells(line, '\t');
    if (by_tabs.size() < is_description_.size()) return without_descriptions(whole_figures(cells), count);
    cells.clear();
    for (std::size_t c = 0; c < by_tabs.size(); ++c) {
      if (c >= is_description_.size() || !is_description_[c]) cells.push_back(by_tabs[c]);
    }
    return cells;
  }

  /// Without the tabs, a description is known by being no plain number.
  [[nodiscard]] Cells without_descriptions(Cells cells, std::size_t count) const {
    std::size_t c = 0;
    for (const bool is_description : is_description_) {
      if (!is_description) ++c;
      if (is_description && cells.size() > count && !parse_number(cells[c])) cells.erase(cells.begin() + c);
    }
    return cells;
  }

  /// The n-th entry that the lines of this name declare, or their last.
  [[nodiscard]] std::string_view declared(std::string_view name, std::size_t n) const {
    std::string_view entry;
    for (const Declaration& declaration : declarations_) {
      if (!equal_ignoring_case(declaration.name, name)) continue;
      if (n < declaration.entries.size()) return declaration.entries[n];
      n -= declaration.entries.size();
      entry = declaration.entries.back();
    }
    return entry;
  }

  Heading heading(Layout& layout, std::string_view text, Heading::Role role) const {
    return layout.headings.emplace_back(reader_.overrulings().heading(text.substr(0, 1000), role));
  }

  /// The second axis is "x2", with "x2low" and "x2high".
  void add_column(Layout& layout, std::string_view name) const {
    const std::size_t c = layout.count++;
    auto* errors = layout.values.empty() ? nullptr : &layout.values.back().errors;
    if (name == "x") {
      layout.axes.push_back({heading(layout, declared("x", layout.axes.size()), Heading::centre), c});
    } else if (is_any(name, {"xlow", "xhigh"}) && !layout.axes.empty()) {
      (name == "xlow" ? layout.axes.back().lo : layout.axes.back().hi) = c;
    } else if (name == "y") {
      layout.values.push_back({heading(layout, declared("y", layout.values.size()), Heading::value), c});
    } else if (name == "dy+" && errors) {
      errors->push_back({{}, {}, c});
    } else if (name == "dy-" && errors && !errors->empty()) {
      errors->back().down = c;
    } else if (layout.problem.empty()) {
      layout.problem = "unexpected column " + in_quotes(name) + " in a HepData table";
    }
  }

  void begin_block(const Line& line) {
    end_block();
    Layout layout;
    is_description_.clear();
    for (const auto cell : split_cells(line.text, ' ')) {
      std::string name = lower_case(cell);
      if (name.size() > 1 && name[0] == 'x' && is_digit(name[1])) name.erase(1, 1);
      is_description_.push_back(name == "xdesc");
      if (!is_description_.back()) add_column(layout, name);
    }
    for (ValueColumns& value : layout.values) {
      for (std::size_t e = 0; e < value.errors.size(); ++e)
        value.errors[e].heading = heading(layout, usual_label(e, value.errors.size()), Heading::error);
    }
    for (const Declaration& declaration : declarations_) {
      if (is_any(declaration.name, {"x", "y"})) continue;
      const NameAndUnit key = split_unit(declaration.name.substr(0, 100));
      if (declaration.entries.size() == 1) {
        preamble_.add({key.name, key.unit, std::string(declaration.entries[0])});
        continue;
      }
      for (std::size_t v = 0; v < std::min(layout.values.size(), declaration.entries.size()); ++v) {
        layout.values[v].qualifiers.push_back({key.name, key.unit, std::string(declaration.entries[v])});
      }
    }
    block_.emplace(reader_, line.number, preamble_, std::move(layout));
    preamble_ = {};
    path_line_ = 0;
    declarations_.clear();
  }

  void end_table() {
    end_block();
    if (path_line_ > 0)
      fail(reader_.add_table(path_line_, preamble_), path_line_,
           "this table has no line 'xdesc x ...' above its rows");
    preamble_ = {};
    declarations_.clear();
  }

  void end_block() {
    if (block_) block_->finish();
    block_.reset();
  }

  Reader& reader_;
  Preamble preamble_;
  std::vector<Declaration> declarations_;
  std::vector<bool> is_description_;
  std::size_t path_line_ = 0;  ///< of a table whose rows have not begun
  std::optional<Block> block_;
};

}  // namespace

bool is_old_hepdata(std::string_view text) { return any_early_line(text, is_column_line); }

void read_old_hepdata(std::string_view text, Reader& reader) { OldHepdata(reader).read(text); }

}  // namespace rapidiff::data
