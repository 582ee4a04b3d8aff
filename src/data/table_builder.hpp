#pragma once

#include <unordered_map>

#include "data/meaning/meaning.hpp"
#include "data/reader.hpp"
#include "data/text/figures.hpp"

namespace rapidiff::data {

/// Gives the cells of any format their meaning. A bad cell spoils only its own table, so that the others
/// of the file can still be listed and chosen.
class TableBuilder {
 public:
  /// One side of an error, as its cell has it.
  struct Figure {
    double number = 0;
    bool is_percentage = false;
  };

  TableBuilder(Reader& reader, std::size_t line, const Preamble& preamble, std::vector<Heading> axes,
               Heading value);

  /// A further column of an axis, or one that is not used.
  void add_column(const Heading& heading);
  /// See Headings.
  void set_layout(bool is_plain, std::uint64_t overrulings);
  /// The source for add_error. A repeated label gets "_2".
  [[nodiscard]] std::size_t add_source(Heading heading);
  /// The same for a format that labels each error. The second use of a label in a row is another source.
  [[nodiscard]] std::size_t source(std::string_view label);

  /// False if the value is missing, or the table has failed. Else add a bin for each axis, then the errors.
  [[nodiscard]] bool begin_row(std::string_view value, std::size_t line);
  void add_edges(std::string_view lo, std::string_view hi);
  /// Refuses a centre outside the bin just added, whose edges then were none.
  void check_centre(std::string_view centre);
  void add_centre_and_reach(std::string_view centre, std::string_view below, std::string_view above,
                            double share = 1);
  /// A point, or a range such as "0-5". With `may_be_label`, other text becomes the row's number.
  void add_position(std::string_view text, bool may_be_label);
  /// The shift that a cell gives: 0 if it is missing, and a part of the row's value if it is in percent.
  [[nodiscard]] double shift(std::string_view text);
  void add_error(std::size_t source, std::string_view size);
  void add_error(std::size_t source, std::string_view down, std::string_view up);
  void add_error(std::size_t source, Figure down, Figure up);
  void end_row();

  void note(const std::string& text) { add_note(*table_, text); }
  void fail(std::size_t line, std::string_view cause);
  void fail(const InputError& error);
  void finish();

 private:
  static constexpr std::size_t skipped = SIZE_MAX;
  struct Label {
    std::vector<std::size_t> sources;
    std::size_t row = 0, uses = 0;
  };
  struct Tally {
    std::size_t rows = 0, first_line = 0;
  };

  void require_role(const Heading& heading, bool is_possible, std::string_view role);
  std::optional<double> plain_number(std::string_view text);
  double number(std::string_view text, std::string_view what, std::optional<double> factor = {});
  Figure figure(std::string_view text, std::optional<double> factor = {});
  bool skips_axis();
  void add_bin(double lo, double hi);
  void add_shifts(std::size_t source, Figure down, Figure up);
  void drop_row(std::string_view cause);
  void note_once(const std::string& text);

  Reader* reader_;
  Table* table_;
  Headings headings_;
  std::vector<std::string> remarks_;
  Row row_;
  bool row_is_open_ended_ = false;
  std::size_t rows_begun_ = 0;
  std::unordered_map<std::string, Label> labels_;
  std::unordered_map<std::string, std::size_t> namesakes_;
  std::map<std::string_view, Tally> dropped_;
  std::map<std::string, std::size_t> first_lines_;
};

}  // namespace rapidiff::data
