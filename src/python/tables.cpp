#include <fmt/format.h>

#include "python/bindings.hpp"
#include "rapidiff/data/checks.hpp"
#include "rapidiff/data/read.hpp"
#include "rapidiff/data/write.hpp"

namespace rapidiff::python {
namespace {

std::vector<data::Table> tables_in(const std::string& path, const std::vector<std::string>& columns) {
  std::vector<data::Table> tables;
  run_unlocked([&] { tables = data::read_tables(data::read_file_or_folder(path), path, columns); });
  return tables;
}

py::list list_tables(const std::string& path, const std::vector<std::string>& columns) {
  py::list lines;
  for (const data::Table& table : tables_in(path, columns)) lines.append(text(data::describe(table)));
  return lines;
}

/// What the header states, as our own table would.
std::vector<std::string> comments_of(const data::Claims& claims) {
  std::vector<std::string> lines;
  if (claims.sqrt_s.size() == 1) lines.push_back(fmt::format("# sqrt_s: {} GeV", claims.sqrt_s.front()));
  for (const auto& [name, slice] : {std::pair{"eta", claims.eta}, {"y", claims.y}}) {
    if (slice)
      lines.push_back(fmt::format("# {0}{1}{0}: {2} to {3}", claims.absolute_slice ? "|" : "", name,
                                  slice->lo, slice->hi));
  }
  if (claims.pT) lines.push_back(fmt::format("# pT: {} to {}", claims.pT->lo, claims.pT->hi));
  return lines;
}

py::dict read_table(const std::string& path, const std::string& choice,
                    const std::vector<std::string>& columns, bool sources) {
  using namespace py::literals;
  const std::vector<data::Table> tables = tables_in(path, columns);
  const data::Table& table = data::select_table(tables, choice);
  py::list absolute;
  for (const data::Axis& axis : table.axes) {
    if (axis.absolute) absolute.append(text(axis.name));
  }
  py::dict qualifiers;
  for (const data::Qualifier& each : table.qualifiers)
    qualifiers[text(each.name)] = text(each.value + (each.unit.empty() ? "" : " ") + each.unit);
  return py::dict(
      "csv"_a =
          text(data::to_csv(table, sources ? data::ErrorColumns::each_source : data::ErrorColumns::total)),
      "warnings"_a = texts(data::warnings_about(table)), "description"_a = text(data::describe(table)),
      "reading"_a = text(table.reading), "qualifiers"_a = qualifiers,
      "comments"_a = texts(comments_of(table.claims)), "absolute"_a = absolute);
}

}  // namespace

void bind_tables(py::module_& core) {
  core.def("list_tables", list_tables);
  core.def("read_table", read_table);
}

}  // namespace rapidiff::python
