#include <algorithm>
#include <cmath>

#include "data/meaning/meaning.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

/// A source that may be the sum of those whose label starts with `prefix`.
class Total {
 public:
  Total(Table& table, Words labels, std::string_view prefix) : table_(table) {
    for (const std::string& label : table.sources) {
      std::string plain = canonical(label);
      std::erase_if(plain, [](char c) { return !is_letter(c) && !is_digit(c); });
      const bool is_total = !source_ && is_any(plain, labels);
      if (is_total) source_ = is_part_.size();
      is_part_.push_back(!is_total && plain.starts_with(prefix));
    }
    for (const Row& row : table.rows) {
      const double ratio = parts_over_total(row);
      overlaps_ = overlaps_ || ratio > 0;
      agrees_ = agrees_ && (ratio == 0 || std::abs(ratio - 1) < 0.1);  // published errors have few digits
    }
  }

  /// For a label that leaves it open: the source is a total only if the figures say so.
  void count_once_if_sum() {
    if (agrees_) return count_once();
    add_note(table_, in_quotes(table_.sources[source_.value_or(0)]) +
                         " is added to the other errors; if it is the total of all, name it 'total'");
  }

  /// Keeps the parts if they give the total, and else the total.
  void count_once() {
    if (!overlaps_) return;
    for (Row& row : table_.rows) {
      if (parts_over_total(row) == 0) continue;
      std::erase_if(row.errors, [&](const Error& error) {
        return agrees_ ? error.source == source_ : static_cast<bool>(is_part_[error.source]);
      });
    }
    const auto label = in_quotes(table_.sources[source_.value_or(0)]);
    add_note(table_, agrees_ ? "the error " + label + " is the sum of other errors, and is not counted again"
                             : "its parts do not add up to the error " + label + ", so they are left out");
  }

 private:
  /// 0 unless the row has both.
  [[nodiscard]] double parts_over_total(const Row& row) const {
    if (!source_) return 0;
    std::vector<Error> total;
    std::vector<Error> parts;
    for (const Error& error : row.errors) {
      if (error.source == source_) total.push_back(error);
      if (is_part_[error.source]) parts.push_back(error);
    }
    return total.empty() ? 0 : total_error(parts) / total_error(total);
  }

  Table& table_;
  std::optional<std::size_t> source_;
  std::vector<bool> is_part_;
  bool overlaps_ = false;
  bool agrees_ = true;
};

}  // namespace

void resolve_total_error(Table& table) {
  Total(table, {"systotal", "systtotal", "systot", "totalsys", "totalsyst", "totalsystematic"}, "sys")
      .count_once_if_sum();
  Total(table, {"total", "tot", "totalerror", "totaluncertainty", "statsys", "statsyst"}, "").count_once();
  if (table.sources.size() > 2) Total(table, {"error"}, "").count_once_if_sum();
}

}  // namespace rapidiff::data
