#include "cli/program/data_command.hpp"

#include <algorithm>

#include "cli/program/terminal.hpp"
#include "rapidiff/data/checks.hpp"
#include "rapidiff/data/read.hpp"
#include "rapidiff/data/write.hpp"

namespace rapidiff::cli {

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
  std::ranges::for_each(data::warnings_about(table), print_warning);
  print_result(
      data::to_csv(table, arguments.sources ? data::ErrorColumns::each_source : data::ErrorColumns::total));
}

}  // namespace rapidiff::cli
