#include <algorithm>

#include "data/columns/header.hpp"
#include "data/formats/formats.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

class PlainColumns {
 public:
  explicit PlainColumns(Reader& reader) : reader_(reader), given_(reader.take_columns()) {}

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
        throw not_a_row(line);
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

  [[nodiscard]] InputError not_a_row(const TextLine& line) const {
    return reader_.fault(line.number, in_quotes(trim(line.text)) +
                                          " is neither a row of numbers nor a header; "
                                          "start a comment with '#'");
  }

  void begin_block(Header header, const Line& row, char delimiter) {
    if (!given_.empty()) {
      header = {layout_of_names(given_), row.number};
      if (!header.layout.problem.empty())
        throw reader_.fault(row.number, "in 'columns', " + header.layout.problem);
    }
    const std::string remedy =
        "name them in a header, or with 'columns' (--columns), as in "
        "eta_lo,eta_hi,value,error or eta,skip,value,error+,error-";
    if (header.line == 0) {
      throw reader_.fault(row.number, "nothing says what the " +
                                          std::to_string(cells_of_row(row.text, delimiter, 0).size()) +
                                          " columns are; " + remedy);
    }
    if (!header.layout.problem.empty()) {
      throw reader_.fault(header.line,
                          "the columns are not understood: " + header.layout.problem + "; " + remedy);
    }
    Preamble preamble;
    for (const TextLine& line : held_) preamble.add_comment(without_padding(line.text));
    if (block_) block_->finish();
    has_joined_ = false;
    block_.emplace(reader_, header.line, preamble, header.layout);
    header_ = std::move(header);
    delimiter_ = delimiter;
    if (delimiter == ';') reader_.trust_decimal_commas();
  }

  /// Between two rows, a header starts the next table, and so does "&".
  void after_text(const Line& row, char delimiter) {
    const Header header = find_header(held_, row.text, delimiter);
    if (header.stray) throw not_a_row(*header.stray);
    if (!block_ || (header.line > 0 && header.layout.problem.empty()))
      return begin_block(header, row, delimiter);
    bool separated = false;
    for (const TextLine& line : held_) {
      if (!line.is_comment && !is_end_mark(line.text)) throw not_a_row(line);
      separated = separated || (!line.is_comment && without_padding(line.text) == "&");
    }
    if (separated) return begin_block(header_, row, delimiter);
    const bool after_empty_line = row.number - last_row_ > held_.size() + 1;
    if (after_empty_line && held_.back().is_comment && !std::exchange(has_joined_, true)) {
      block_->note("the rows from line " + std::to_string(row.number) +
                   " on are joined to those above; start another table with a header or a line '&'");
    }
  }

  void add_row(const Line& row, char delimiter) {
    reader_.check_limit(row.text.size(), 100 * limits::columns, "characters in a row", row.number);
    if (!block_)
      reader_.check_limit(split_cells(row.text, delimiter).size(), limits::columns, "columns", row.number);
    if (!block_ || !held_.empty()) after_text(row, delimiter);
    held_.clear();
    last_row_ = row.number;
    if (block_) block_->add_row(cells_of_row(row.text, delimiter_, block_->column_count()), row.number);
  }

  Reader& reader_;
  std::vector<std::string> given_;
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
