#include "data/reader.hpp"

#include <algorithm>

#include "data/meaning/meaning.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

/// Whether the mark could also separate thousands, as in "1,234" and "1.234".
bool may_be_grouped(std::string_view number, std::size_t mark) {
  const std::size_t sign = number.starts_with('-') || number.starts_with('+') ? 1 : 0;
  return mark > sign && mark <= sign + 3 && number[sign] != '0' && number.size() == mark + 4 &&
         std::all_of(number.begin() + mark + 1, number.end(), is_digit);
}

}  // namespace

void Preamble::add(Qualifier qualifier) {
  if (qualifiers.size() < limits::qualifiers) qualifiers.push_back(std::move(qualifier));
}

void Preamble::add_comment(std::string_view comment) {
  if (remarks.size() >= limits::qualifiers || trim(comment).empty()) return;
  remarks.emplace_back(trim(comment).substr(0, 2000));
  for (Qualifier& qualifier : qualifiers_in(remarks.back())) add(std::move(qualifier));
}

Reader::Reader(std::string file, std::vector<std::string> columns)
    : file_(std::move(file)), columns_(std::move(columns)) {}

InputError Reader::fault(std::size_t line, std::string_view cause) const {
  return fault_at(file_, line, cause);
}

void Reader::check_limit(std::size_t count, std::size_t limit, std::string_view what,
                         std::size_t line) const {
  if (count > limit)
    throw fault(line, "past the limit of " + std::to_string(limit) + " " + std::string(what));
}

std::optional<double> Reader::number(std::string_view text, std::size_t line) {
  text = trim(text);
  const auto value = parse_number(text, true);
  const auto at = text.find_first_of(".,");
  if (!value || at == text.npos) return value;
  Mark& mark = text[at] == ',' ? comma_ : point_;
  if (!may_be_grouped(text, at)) {
    mark.is_decimal = true;
  } else if (mark.doubtful_line == 0) {
    mark.doubtful = text;
    mark.doubtful_line = line;
  }
  mark.is_used = true;
  return value;
}

std::vector<Table> Reader::finish() {
  const bool mixed = point_.is_used && comma_.is_used;
  const Mark& mark = comma_.doubtful_line > 0 ? comma_ : point_;
  const bool is_expected = (&mark == &comma_) == has_semicolons_;
  if (mark.doubtful_line > 0 && (mixed || !(mark.is_decimal || is_expected))) {
    throw fault(
        mark.doubtful_line,
        in_quotes(mark.doubtful) +
            " is ambiguous: its mark may be a decimal one or a thousands separator; "
            "save the file with decimal points, no such separators, and commas or tabs between columns");
  }
  return std::move(tables_);
}

}  // namespace rapidiff::data
