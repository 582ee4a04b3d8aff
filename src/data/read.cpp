#include "rapidiff/data/read.hpp"

#include "data/formats/formats.hpp"
#include "data/record/record.hpp"
#include "rapidiff/data/file.hpp"

namespace rapidiff::data {

std::string read_file_or_folder(const std::filesystem::path& path) {
  std::error_code absent;
  return std::filesystem::is_directory(path, absent) ? packed_folder(path) : read_file(path);
}

std::vector<Table> read_tables(std::string_view bytes, const std::string& file,
                               const std::vector<std::string>& columns) {
  Reader reader(file.ends_with('/') ? file.substr(0, file.size() - 1) : file, columns);
  std::string content = gunzipped(bytes, file);
  const bool is_record = is_archive(content);
  if (is_record) {
    read_record(entries_of(content, file), reader);
  } else {
    content = decode_table(content, file);
    format_of(content).read(content, reader);
  }
  auto tables = reader.finish();
  if (tables.empty()) throw InputError(file + ": the file holds no table");
  if (tables.size() == 1 && tables[0].axes.empty() && !tables[0].fault.empty())
    throw InputError(tables[0].fault);
  for (Table& table : tables) table.record = is_record ? file : "";
  return tables;
}

Table read_table(std::string_view bytes, const std::string& file, const ReadOptions& options) {
  auto tables = read_tables(bytes, file, options.columns);
  return std::move(tables[select_table(tables, options.table).number - 1]);
}

}  // namespace rapidiff::data
