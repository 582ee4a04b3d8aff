#pragma once

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "data/heading/overrulings.hpp"
#include "data/text/scan.hpp"
#include "rapidiff/data/table.hpp"

namespace rapidiff::data {

/// What a file says above a table's rows.
struct Preamble {
  std::string name;
  std::string description;
  std::vector<Qualifier> qualifiers;
  std::vector<std::string> remarks;  ///< free text

  void add(Qualifier qualifier);
  /// Keeps a comment as a remark, and its "name: value" parts as qualifiers.
  void add_comment(std::string_view comment);
};

/// The reading of a file, or of a record's files: its tables, its decimal mark, and what it has used of the
/// limits.
class Reader {
 public:
  Reader(std::string file, const std::vector<std::string>& columns);

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] const Overrulings& overrulings() const { return overrulings_; }
  /// The user's names for the columns. A format that takes them leaves none to rename the axes.
  [[nodiscard]] const std::vector<std::string>& take_names();
  [[nodiscard]] InputError fault(std::size_t line, std::string_view cause) const;
  void check_limit(std::size_t count, std::size_t limit, std::string_view what, std::size_t line) const;
  void count_aliased_nodes(std::size_t count, std::size_t line);

  /// With a decimal point or a decimal comma. `table` is the index of the one that fails if that stays in
  /// doubt.
  [[nodiscard]] std::optional<double> number(std::string_view text, std::size_t line, std::size_t table);
  /// Between semicolons, "1,234" can only be a decimal comma, and it is "1.234" that is in doubt.
  void trust_decimal_commas() { has_semicolons_ = true; }

  [[nodiscard]] std::size_t table_count() const { return tables_.size(); }
  /// The next table, which keeps its number whatever becomes of it.
  Table& add_table(std::size_t line, const Preamble& preamble);
  /// A fault that `read` throws spoils only the tables that it has begun, or `count` new ones if those are
  /// fewer. A limit ends all reading.
  void attempt(std::size_t line, const Preamble& preamble, const std::function<void()>& read,
               std::size_t count = 1);
  /// Goes on to the next file of a record. `listed` is what the record's index says of it.
  void begin_file(std::string file, Preamble listed);
  [[nodiscard]] std::vector<Table> finish();

 private:
  friend class TableBuilder;
  /// What the file has shown of the point or the comma.
  struct Mark {
    bool is_used = false;
    bool is_decimal = false;
    std::map<std::size_t, std::string> doubts;  ///< for each table, a fault if it could separate thousands
  };

  /// Every table has its own copy of what stands above all of them.
  void count_heading_bytes(std::size_t count, std::size_t line);
  void end_file();

  std::string file_;
  Overrulings overrulings_;
  Preamble listed_;
  std::deque<Table> tables_;
  Mark point_, comma_;
  bool has_semicolons_ = false, names_are_taken_ = false;
  std::size_t rows_ = 0, errors_ = 0, heading_bytes_ = 0, aliased_nodes_ = 0;
};

}  // namespace rapidiff::data
