#include "data/reader.hpp"

#include <algorithm>
#include <utility>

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
  for (const auto part : split_cells(remarks.back(), ';')) {
    const auto at = part.find_first_of(":=");
    if (at == part.npos || at == 0 || at > 40 || contains(part.substr(0, at), ",")) continue;
    const NameAndUnit key = split_unit(part.substr(0, at));
    const auto value = trim(part.substr(at + 1));
    if (!value.empty()) add({key.name, value.ends_with(key.unit) ? "" : key.unit, std::string(value)});
  }
}

Reader::Reader(std::string file, const std::vector<std::string>& columns)
    : file_(std::move(file)), overrulings_(columns, file_) {}

const std::vector<std::string>& Reader::take_names() {
  names_are_taken_ = true;
  return overrulings_.names();
}

InputError Reader::fault(std::size_t line, std::string_view cause) const {
  return fault_at(file_, line, cause);
}

void Reader::check_limit(std::size_t count, std::size_t limit, std::string_view what,
                         std::size_t line) const {
  if (count > limit) throw past_limit(file_, line, limit, what);
}

void Reader::count_heading_bytes(std::size_t count, std::size_t line) {
  check_limit(heading_bytes_ += count + 32, limits::file_bytes / 4, "bytes of headings in all tables", line);
}

void Reader::count_aliased_nodes(std::size_t count, std::size_t line) {
  check_limit(aliased_nodes_ += count, limits::yaml_aliased_nodes, "nodes that aliases stand for", line);
}

std::optional<double> Reader::number(std::string_view text, std::size_t line, std::size_t table) {
  text = trim(text);
  const auto value = parse_number(text, true);
  const auto at = text.find_first_of(".,");
  if (!value || at == text.npos) return value;
  Mark& mark = text[at] == ',' ? comma_ : point_;
  if (!may_be_grouped(text, at)) {
    mark.is_decimal = true;
  } else if (!mark.doubts.contains(table)) {
    mark.doubts[table] =
        fault(line,
              in_quotes(text) +
                  " is ambiguous: its mark may be a decimal one or a thousands separator; save the file "
                  "with decimal points, no such separators, and commas or tabs between columns")
            .what();
  }
  mark.is_used = true;
  return value;
}

Table& Reader::add_table(std::size_t line, const Preamble& preamble) {
  check_limit(tables_.size() + 1, limits::tables, "tables", line);
  Table& table = tables_.emplace_back();
  table.file = file_;
  table.number = tables_.size();
  table.line = line;
  table.name = (listed_.name.empty() ? preamble : listed_).name;
  table.description = (listed_.description.empty() ? preamble : listed_).description.substr(0, 1000);
  table.qualifiers = preamble.qualifiers;
  table.qualifiers.insert(table.qualifiers.end(), listed_.qualifiers.begin(), listed_.qualifiers.end());
  count_heading_bytes(table.name.size(), line);
  for (const auto& q : table.qualifiers)
    count_heading_bytes(q.name.size() + q.unit.size() + q.value.size(), line);
  for (const auto& remark : preamble.remarks) count_heading_bytes(remark.size(), line);
  return table;
}

void Reader::attempt(std::size_t line, const Preamble& preamble, const std::function<void()>& read,
                     std::size_t count) {
  const std::size_t first = tables_.size();
  try {
    read();
  } catch (const LimitError&) {
    throw;
  } catch (const InputError& error) {
    while (tables_.size() < first + count) add_table(line, preamble);
    for (std::size_t t = first; t < tables_.size(); ++t) tables_[t].fault = error.what();
  }
}

void Reader::end_file() {
  const bool mixed = point_.is_used && comma_.is_used;
  for (const Mark* mark : {&comma_, &point_}) {
    const bool is_expected = (mark == &comma_) == has_semicolons_;
    if (!mixed && (mark->is_decimal || is_expected)) continue;
    for (const auto& [table, doubt] : mark->doubts) {
      if (tables_[table].fault.empty()) tables_[table].fault = doubt;
    }
  }
  point_ = comma_ = {};
  has_semicolons_ = names_are_taken_ = false;
}

void Reader::begin_file(std::string file, Preamble listed) {
  end_file();
  file_ = std::move(file);
  listed_ = std::move(listed);
}

std::vector<Table> Reader::finish() {
  end_file();
  for (Table& table : tables_) {
    if (!table.fault.empty()) table.rows.clear();
  }
  return {std::move_iterator(tables_.begin()), std::move_iterator(tables_.end())};
}

}  // namespace rapidiff::data
