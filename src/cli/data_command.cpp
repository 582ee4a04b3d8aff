#include "cli/data_command.hpp"

#include <algorithm>

#include "cli/terminal.hpp"
#include "rapidiff/data/checks.hpp"
#include "rapidiff/data/read.hpp"
#include "rapidiff/data/write.hpp"

namespace rapidiff::cli {
namespace {

void warn_if_mirrored(const data::Table& table) {
  for (std::size_t axis = 0; axis < table.axes.size(); ++axis) {
    const data::AxisKind kind = table.axes[axis].kind;
    if (kind == data::AxisKind::pT || kind == data::AxisKind::other || !data::is_mirrored(table.rows, axis))
      continue;
    const std::string& name = table.axes[axis].name;
    print_warning(std::string(table.file)
                      .append(": the points at +")
                      .append(name)
                      .append(" and -")
                      .append(name)
                      .append(" are copies of each other, and would count twice in a fit"));
  }
}

}  // namespace

void print_data(const Arguments& arguments) {
  const auto tables =
      data::read_tables(data::read_file_or_folder(arguments.input), arguments.input, arguments.columns);
  if (arguments.list) {
    std::string list;
    for (const data::Table& table : tables) list += data::describe(table) + '\n';
    return print_result(list);
  }
  const data::Table& table = data::select_table(tables, arguments.table);
  print_notice("columns: " + table.reading);
  for (const std::string& note : table.notes) print_warning(note);
  warn_if_mirrored(table);
  print_result(
      data::to_csv(table, arguments.sources ? data::ErrorColumns::each_source : data::ErrorColumns::total));
}

}  // namespace rapidiff::cli
