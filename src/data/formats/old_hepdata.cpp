// The "plain text" download of hepdata.cedar.ac.uk.

#include "data/columns/layout.hpp"
#include "data/formats/formats.hpp"
#include "data/meaning/meaning.hpp"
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
        end_block();
        preamble_.name = trim(content.substr(5));
      } else if (is_column_line(content)) {
        begin_block(*line);
      } else if (auto declaration = declaration_of(content)) {
        end_block();
        if (declarations_.size() < limits::qualifiers) declarations_.push_back(std::move(*declaration));
      } else if (block_) {
        block_->add_row(cells_of(line->text), line->number);
      }
    }
    end_block();
  }

 private:
  /// The description of x is mostly empty, and then only a tab shows its column, if the tabs have survived.
  [[nodiscard]] Cells cells_of(std::string_view line) const {
    Cells cells = split_cells(line, ' ');
    if (cells.size() <= block_->column_count()) return cells;
    const Cells by_tabs = split_cells(line, '\t');
    if (by_tabs.size() < is_description_.size()) return cells;
    cells.clear();
    for (std::size_t c = 0; c < by_tabs.size(); ++c) {
      if (c >= is_description_.size() || !is_description_[c]) cells.push_back(by_tabs[c]);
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

  void add_column(Layout& layout, std::string_view name, std::size_t line) const {
    const std::size_t c = layout.count++;
    auto* errors = layout.values.empty() ? nullptr : &layout.values.back().errors;
    if (is_any(name, {"x"})) {
      layout.axes.push_back({axis_named(declared("x", layout.axes.size()).substr(0, 1000)), c});
    } else if (is_any(name, {"xlow", "xhigh"}) && !layout.axes.empty()) {
      (is_any(name, {"xlow"}) ? layout.axes.back().lo : layout.axes.back().hi) = c;
    } else if (is_any(name, {"y"})) {
      layout.values.push_back({std::string(declared("y", layout.values.size()).substr(0, 1000)), c});
    } else if (is_any(name, {"dy+"}) && errors) {
      // The format has no labels. Of several errors, the statistical one comes first.
      if (errors->size() == 1) errors->front().label = "stat";
      errors->push_back({errors->empty() ? "error" : "sys", {}, c});
    } else if (is_any(name, {"dy-"}) && errors && !errors->empty()) {
      errors->back().down = c;
    } else {
      throw reader_.fault(line, "unexpected column " + in_quotes(name) + " in a HepData table");
    }
  }

  void begin_block(const Line& line) {
    end_block();
    Layout layout;
    layout.from_hepdata = true;
    is_description_.clear();
    for (const auto name : split_cells(line.text, ' ')) {
      is_description_.push_back(is_any(name, {"xdesc"}));
      if (!is_description_.back()) add_column(layout, name, line.number);
    }
    for (const Declaration& declaration : declarations_) {
      if (is_any(declaration.name, {"x", "y"})) continue;
      const Heading heading = split_unit(declaration.name.substr(0, 100));
      if (declaration.entries.size() == 1) {
        preamble_.add({heading.name, heading.unit, std::string(declaration.entries[0])});
        continue;
      }
      for (std::size_t v = 0; v < std::min(layout.values.size(), declaration.entries.size()); ++v) {
        layout.values[v].qualifiers.push_back(
            {heading.name, heading.unit, std::string(declaration.entries[v])});
      }
    }
    block_.emplace(reader_, line.number, preamble_, std::move(layout));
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
  std::optional<Block> block_;
};

}  // namespace

bool is_old_hepdata(std::string_view text) { return any_early_line(text, is_column_line); }

void read_old_hepdata(std::string_view text, Reader& reader) { OldHepdata(reader).read(text); }

}  // namespace rapidiff::data
