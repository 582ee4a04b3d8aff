#include "rapidiff/data/read.hpp"

#include "data/formats/formats.hpp"

namespace rapidiff::data {

std::vector<Table> read_tables(std::string_view bytes, const std::string& file,
                               const std::vector<std::string>& columns) {
  const std::string text = unpack_text(bytes, file);
  Reader reader(file, columns);
  format_of(text).read(text, reader);
  auto tables = reader.finish();
  if (tables.empty()) throw InputError(file + ": the file holds no table");
  return tables;
}

Table read_table(std::string_view bytes, const std::string& file, const ReadOptions& options) {
  auto tables = read_tables(bytes, file, options.columns);
  return std::move(tables[select_table(tables, options.table).number - 1]);
}

}  // namespace rapidiff::data
