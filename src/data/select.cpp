#include <algorithm>

#include "data/heading/heading.hpp"
#include "data/text/scan.hpp"
#include "rapidiff/data/read.hpp"

namespace rapidiff::data {
namespace {

/// "0-5" is also "0.0 - 5.0 pct" and "0-5% Au+Au", and "2760" is "2760.0 GeV".
bool same_value(std::string_view wanted, std::string_view value) {
  if (canonical(wanted) == canonical(value)) return true;
  if (const auto range = take_range(wanted)) {
    return is_any(wanted, {"", "%", "pct"}) && range == take_range(value);
  }
  const auto number = parse_number(wanted);
  return number && !take_range(value) && number == take_number(value);
}

bool has_name(const Table& table, std::string_view name) {
  const auto path = lower_case(table.name);
  const auto wanted = lower_case(name);
  const auto end = wanted.starts_with('/') ? wanted : "/" + wanted;
  return (!path.empty() && canonical(path) == canonical(wanted)) || path.ends_with(end) ||
         (!table.record.empty() && lower_case(table.file).ends_with(end));
}

/// A name, the heading of the values, a qualifier's value, or "name=value".
bool meets(const Table& table, std::string_view condition) {
  if (has_name(table, condition) || same_value(condition, table.quantity)) return true;
  const auto equals = condition.find_first_of("=:");
  return std::any_of(table.qualifiers.begin(), table.qualifiers.end(), [&](const Qualifier& qualifier) {
    return same_value(condition, qualifier.value) ||
           (equals != condition.npos &&
            canonical(qualifier.name).starts_with(canonical(condition.substr(0, equals))) &&
            same_value(trim(condition.substr(equals + 1)), qualifier.value));
  });
}

/// "NAME, condition", where the name has commas of its own.
bool is_name_and(const Table& table, std::string_view choice) {
  const auto comma = choice.rfind(',');
  return comma != choice.npos && has_name(table, trim(choice.substr(0, comma))) &&
         meets(table, trim(choice.substr(comma + 1)));
}

std::vector<const Table*> tables_meeting(const std::vector<Table>& tables, std::string_view choice) {
  std::vector<const Table*> found;
  const Cells conditions = split_cells(choice, ',');
  for (const Table& table : tables) {
    if (choice == std::to_string(table.number)) return {&table};
    const auto is_met = [&](std::string_view condition) {
      return !condition.empty() && meets(table, condition);
    };
    // A small number is a table's number, never the value of a qualifier.
    if (choice.size() <= 2 && parse_number(choice)) continue;
    if (choice.empty() || is_met(choice) || is_name_and(table, choice) ||
        std::all_of(conditions.begin(), conditions.end(), is_met))
      found.push_back(&table);
  }
  // "/A/b" is also the end of "/REF/A/b", but a whole path comes first.
  const auto has_other_name = [&](const Table* table) { return table->name != choice; };
  if (!choice.empty() && !std::all_of(found.begin(), found.end(), has_other_name))
    std::erase_if(found, has_other_name);
  return found;
}

std::string listing(const std::vector<const Table*>& tables) {
  constexpr std::size_t most = 200;
  std::string text;
  for (std::size_t i = 0; i < std::min(tables.size(), most); ++i) text += "\n  " + describe(*tables[i]);
  if (tables.size() > most) text += "\n  and more, which 'rapidiff data --list' shows";
  return text;
}

}  // namespace

const Table& select_table(const std::vector<Table>& tables, std::string_view choice) {
  if (tables.empty()) throw InputError("there is no table to choose from");
  choice = trim(choice);
  const auto found = tables_meeting(tables, choice);
  const std::string& file = tables[0].record.empty() ? tables[0].file : tables[0].record;
  const std::string remedy = "; choose one with 'table' (--table), by its number, name or qualifier:";
  if (found.empty()) {
    throw InputError(file + ": no table matches " + in_quotes(choice) + remedy +
                     listing(tables_meeting(tables, "")));
  }
  if (found.size() > 1) {
    const std::string count = std::to_string(found.size());
    throw InputError(file + ": " +
                     (choice.empty() ? "the file has " + count + " tables"
                                     : count + " tables match " + in_quotes(choice)) +
                     remedy + listing(found));
  }
  const Table& table = *found[0];
  if (!table.fault.empty()) throw InputError(table.fault);
  return table;
}

std::size_t count_tables(const std::vector<Table>& tables, std::string_view choice) {
  return tables_meeting(tables, trim(choice)).size();
}

std::string describe(const Table& table) {
  const bool goes_by_file = table.name.empty() && !table.record.empty();
  const std::string name = goes_by_file ? table.file.substr(table.file.rfind('/') + 1) : table.name;
  std::string text = std::to_string(table.number) + "  " + (name.empty() ? "" : name + "  ");
  text += table.quantity.empty() ? "value" : table.quantity;
  for (std::size_t a = 0; a < table.axes.size(); ++a)
    text += (a == 0 ? " against " : " and ") + table.axes[a].name;
  text += table.fault.empty() ? ", " + std::to_string(table.rows.size()) + " rows"
                              : ", unreadable (" + table.fault + ")";
  if (table.dropped_rows > 0) text += " (" + std::to_string(table.dropped_rows) + " dropped)";
  for (const Qualifier& qualifier : table.qualifiers) {
    text += "; " + qualifier.name + " = " + qualifier.value +
            (qualifier.unit.empty() ? "" : " " + qualifier.unit);
  }
  if (!trim(table.description).empty()) text += "; " + in_quotes(trim(table.description), 300);
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return text;
}

}  // namespace rapidiff::data
