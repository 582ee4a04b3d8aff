#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "data/text/scan.hpp"
#include "rapidiff/data/table.hpp"

namespace rapidiff::data {

/// What a file says above a table's rows.
struct Preamble {
  std::string name;
  std::vector<Qualifier> qualifiers;
  std::vector<std::string> remarks;  ///< free text

  void add(Qualifier qualifier);
  /// Keeps a comment as a remark, and its "name: value" parts as qualifiers.
  void add_comment(std::string_view comment);
};

/// The reading of one file: its finished tables, its decimal mark, and what it has used of the limits.
class Reader {
 public:
  Reader(std::string file, std::vector<std::string> columns);

  [[nodiscard]] const std::string& file() const { return file_; }
  /// The user's names for the columns. A format that takes them leaves none to rename the axes.
  [[nodiscard]] std::vector<std::string> take_columns() { return std::exchange(columns_, {}); }
  [[nodiscard]] InputError fault(std::size_t line, std::string_view cause) const;
  void check_limit(std::size_t count, std::size_t limit, std::string_view what, std::size_t line) const;

  /// With a decimal point or a decimal comma.
  [[nodiscard]] std::optional<double> number(std::string_view text, std::size_t line);
  /// Between semicolons, "1,234" can only be a decimal comma, and it is "1.234" that is in doubt.
  void trust_decimal_commas() { has_semicolons_ = true; }

  /// Throws if the decimal mark has stayed ambiguous.
  [[nodiscard]] std::vector<Table> finish();

 private:
  friend class TableBuilder;
  /// What the file has shown of the point or the comma.
  struct Mark {
    bool is_used = false;
    bool is_decimal = false;
    std::string doubtful;  ///< the first number in which it could separate thousands
    std::size_t doubtful_line = 0;
  };

  std::string file_;
  std::vector<std::string> columns_;
  std::vector<Table> tables_;
  Mark point_, comma_;
  bool has_semicolons_ = false;
  std::size_t begun_ = 0, rows_ = 0, errors_ = 0, heading_bytes_ = 0;
};

/// Gives the cells of any format their meaning. A bad cell spoils only its own table, so that the others
/// of the file can still be listed and chosen.
class TableBuilder {
 public:
  TableBuilder(Reader& reader, std::size_t line, const Preamble& preamble, std::vector<Axis> axes,
               std::string_view quantity, std::string_view unit = {});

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
  [[nodiscard]] double shift(std::string_view text, bool percent = false);
  /// The same label twice in a row gets "_2".
  void add_error(std::string_view label, double down, double up);
  void end_row();

  /// Turns the lower sides of this source negative.
  void negate_lower_sides(const std::string& label);
  void note(const std::string& text);
  void fail(std::size_t line, std::string_view cause);
  /// Hands the table to the reader.
  void finish();

 private:
  double number(std::string_view text, std::string_view what);
  void add_bin(double lo, double hi);
  void rename_axes();
  void note_dropped_rows();

  Reader* reader_;
  Table table_;
  std::vector<std::string> remarks_;
  Row row_;
  bool row_is_open_ended_ = false;
  std::size_t first_dropped_ = 0, first_unknown_error_ = 0, open_ended_ = 0;
  struct Source {
    std::size_t index = 0, row = 0, repeats = 0;
  };
  std::unordered_map<std::string, Source> sources_;
  std::size_t rows_begun_ = 0;
  std::vector<bool> labelled_;
};

}  // namespace rapidiff::data
