#include <algorithm>
#include <utility>

#include "data/columns/header.hpp"
#include "data/formats/formats.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

/// MATLAB's "1.0e+03 *" or Octave's "Common scale factor is 1000".
bool is_common_factor(std::string_view line) {
  line = trim(line);
  return (line.ends_with('*') && parse_number(line.substr(0, line.size() - 1))) ||
         line.starts_with("Common scale factor");
}

/// Whether the header says one thing of a column, and the user's name for it another.
bool contradict(const Heading& own, const Heading& given) {
  if (own.role <= Heading::skip || given.role <= Heading::skip) return false;
  const auto is_named = [](const Heading& h) {
    return h.role < Heading::value && h.kind < AxisKind::unnamed;
  };
  const auto gev = [](const Heading& h) { return gev_in(canonical(h.unit)).value_or(1); };
  return own.role != given.role || own.side != given.side ||
         (is_named(own) && is_named(given) && own.kind != given.kind) ||
         (own.role < Heading::value && gev(own) != gev(given)) ||
         inverse_power(own.unit, "mev") != inverse_power(given.unit, "mev") ||
         (own.role == Heading::error &&
          (own.per.value_or(0) != given.per.value_or(0) || (own.stat && given.sys && !own.sys) ||
           (own.sys && given.stat && !own.stat)));
}

void note_contradictions(const Header& header, Layout& given) {
  const auto& own = header.layout.headings;
  for (std::size_t c = 0; c < own.size() && own.size() == given.count && given.notes.size() < 10; ++c) {
    if (!contradict(own[c], given.headings[c]) ||
        (!header.layout.problem.empty() && own[c].role == Heading::value))
      continue;
    given.notes.push_back("'columns' contradicts the header in line " + std::to_string(header.line) +
                          ": its " + own[c].shown + " (" + meaning_of(own[c]) + ") is taken as " +
                          given.headings[c].shown);
  }
}

class PlainColumns {
 public:
  explicit PlainColumns(Reader& reader) : reader_(reader), given_(reader.take_names()) {}

  void read(std::string_view text) {
    Lines lines(text);
    while (const auto line = lines.next()) {
      if (without_padding(line->text).empty()) continue;
      if (const auto comment = comment_of(line->text)) {
        hold({*comment, line->number, true});
      } else if (const auto delimiter = row_delimiter(line->text)) {
        add_row(*line, *delimiter);
      } else {
        hold({line->text, line->number, false});
      }
    }
    if (!block_) throw no_rows();
    for (const TextLine& line : held_) {
      if (line.is_comment || is_end_mark(line.text)) continue;
      if (split_cells(without_padding(line.text), delimiter_).size() == block_->column_count())
        refuse_text(line);
      block_->note("ignored the text from line " + std::to_string(line.number) +
                   " on: " + in_quotes(trim(line.text)));
      break;
    }
    block_->finish();
  }

 private:
  void hold(const TextLine& line) {
    reader_.check_limit(++text_lines_, limits::rows, "lines of comments and text", line.number);
    held_.push_back(line);
  }

  /// Within a block, a line that starts with a number is a row whatever follows, so that none is passed over.
  [[nodiscard]] std::optional<char> row_delimiter(std::string_view text) const {
    if (is_common_factor(text)) return std::nullopt;
    const auto first = trim(text).substr(0, trim(text).find_first_of(std::string{delimiter_, ' ', '\t'}));
    if (block_ && held_.empty() && parse_number(first, true)) return delimiter_;
    if (const auto delimiter = delimiter_of_row(text)) return delimiter;
    const Cells cells = split_cells(text, delimiter_);
    if (block_ && cells.size() > 1 && std::all_of(cells.begin(), cells.end(), is_missing) &&
        !is_end_mark(text))
      return delimiter_;
    return std::nullopt;
  }

  [[nodiscard]] InputError no_rows() const {
    if (held_.empty()) return InputError(reader_.file() + ": the file is empty");
    if (trim(held_.front().text).starts_with('<')) {
      return reader_.fault(held_.front().number,
                           "this is a web page or XML, not a table; download the table itself");
    }
    return reader_.fault(held_.back().number,
                         "found no rows of numbers, and none of HEPData's CSV, YAML or JSON, or YODA");
  }

  void refuse_text(const TextLine& line) {
    const std::string cause = is_common_factor(line.text)
                                  ? " is a factor common to all columns, and small entries have been rounded "
                                    "to it; save the matrix with writematrix or 'format long g'"
                                  : " is neither a row of numbers nor a header; start a comment with '#'";
    if (block_) block_->fail(line.number, in_quotes(trim(line.text)) + cause);
  }

  /// With the user's names if there are any, and with the remedy of its problem.
  [[nodiscard]] Header completed(Header header, const Line& row, char delimiter) const {
    const std::string remedy =
        "; name them in a header, or with 'columns' (--columns), as in "
        "eta_lo,eta_hi,value,error or eta,skip,value,error+,error-";
    if (!given_.empty()) {
      Layout layout = layout_of_names(given_, reader_.overrulings());
      note_contradictions(header, layout);
      if (!layout.problem.empty()) layout.problem.insert(0, "in 'columns', ");
      return {std::move(layout), row.number};
    }
    std::string& problem = header.layout.problem;
    if (header.line == 0) {
      problem = "nothing says what the " + std::to_string(cells_of_row(row.text, delimiter, 0).size()) +
                " columns are" + remedy;
      header.line = row.number;
    } else if (!problem.empty()) {
      problem = "the columns are not understood: " + problem + remedy;
    }
    return header;
  }

  void begin_block(Header header, char delimiter) {
    Preamble preamble;
    for (const TextLine& line : held_) {
      if (line.number != header.line && !line.text.starts_with('\\'))
        preamble.add_comment(without_padding(line.text));
    }
    if (block_) block_->finish();
    has_joined_ = false;
    block_.emplace(reader_, header.line, preamble, header.layout);
    header_ = std::move(header);
    delimiter_ = delimiter;
    if (delimiter == ';') reader_.trust_decimal_commas();
  }

  /// Words above a row, one for each of its columns, head a table even if they are not understood.
  [[nodiscard]] bool starts_a_table(const Header& header, const Line& row, char delimiter) const {
    const auto& headings = header.layout.headings;
    return header.line > 0 &&
           (header.layout.problem.empty() ||
            (headings.size() == cells_of_row(row.text, delimiter, headings.size()).size() &&
             std::none_of(headings.begin(), headings.end(),
                          [](const Heading& h) { return is_figure(h.name) || h.name.starts_with('#'); })));
  }

  /// Between two rows, a header starts the next table, and so does "&".
  void after_text(const Line& row, char delimiter) {
    Header header = find_header(held_, row.text, delimiter, reader_.overrulings());
    const TextLine* stray = header.stray;
    const auto is_text = [](const TextLine& line) { return !line.is_comment && !is_end_mark(line.text); };
    const auto find = [&](const auto& test) {
      const auto found = std::find_if(held_.begin(), held_.end(), test);
      return found == held_.end() ? nullptr : &*found;
    };
    if (!block_ || starts_a_table(header, row, delimiter)) {
      if (block_ && !header.layout.problem.empty())
        block_->note("the table ends above line " + std::to_string(header.line) +
                     ", which is taken as the header of another");
      begin_block(completed(std::move(header), row, delimiter), delimiter);
      if (!stray)
        stray = find([&](const TextLine& line) { return is_text(line) && is_common_factor(line.text); });
    } else {
      stray = find(is_text);
      const bool after_empty_line = row.number - last_row_ > held_.size() + 1;
      if (find([](const TextLine& line) { return !line.is_comment && without_padding(line.text) == "&"; })) {
        begin_block(header_, delimiter);
      } else if (after_empty_line && held_.back().is_comment && !std::exchange(has_joined_, true)) {
        block_->note("the rows from line " + std::to_string(row.number) +
                     " on are joined to those above; start another table with a header or a line '&'");
      }
    }
    if (stray) refuse_text(*stray);
  }

  /// pandas heads unnamed columns 0, 1, 2 and so on. Other programs count from 1, but so might a row.
  static bool is_numbering(Block& block, const Cells& cells, std::size_t line) {
    const auto start = cells.begin() + (cells[0].empty() ? 1 : 0);
    const Cells numbers(start, cells.end());
    const std::string place = "line " + std::to_string(line) + " counts the columns, and is taken as ";
    if (counts_from(numbers, 1) && numbers.size() > 2)
      block.note(place + "a row; if it is a header, start it with '#'");
    if (!counts_from(numbers, 0)) return false;
    block.note(place + "a header; if it is a row, write 0.0 in it");
    return true;
  }

  void add_row(const Line& row, char delimiter) {
    reader_.check_limit(row.text.size(), 100 * limits::columns, "characters in a row", row.number);
    if (!block_)
      reader_.check_limit(split_cells(row.text, delimiter).size(), limits::columns, "columns", row.number);
    const bool may_be_header =
        !block_ && !given_.empty() &&
        std::all_of(held_.begin(), held_.end(), [](const TextLine& line) { return line.is_comment; });
    if (!block_ || !held_.empty()) after_text(row, delimiter);
    held_.clear();
    last_row_ = row.number;
    if (!block_) return;
    const Cells cells = cells_of_row(row.text, delimiter_, block_->column_count());
    if (!may_be_header || !is_numbering(*block_, cells, row.number)) block_->add_row(cells, row.number);
  }

  Reader& reader_;
  const std::vector<std::string>& given_;
  std::deque<TextLine> held_;  ///< since the last row
  std::size_t text_lines_ = 0, last_row_ = 0;
  bool has_joined_ = false;
  Header header_;
  std::optional<Block> block_;
  char delimiter_ = ' ';
};

}  // namespace

void read_plain_columns(std::string_view text, Reader& reader) { PlainColumns(reader).read(text); }

}  // namespace rapidiff::data
