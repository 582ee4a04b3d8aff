#include "cli/operand.hpp"

#include <fmt/format.h>

#include "rapidiff/archive/archive.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/scan_points.hpp"

namespace rapidiff::cli {

Operand::Operand(const std::string& text) : file(text) {
  std::error_code error;
  if (std::filesystem::exists(text, error)) return;
  for (std::size_t at = text.find(':'); at < text.size() - 1; at = text.find(':', at + 1)) {
    if (!archive::looks_like_archive(text.substr(0, at))) continue;
    file = text.substr(0, at);
    point = text.substr(at + 1);
    return;
  }
}

OpenedArchive open_archive(const std::string& operand) {
  const Operand named(operand);
  job::Results whole = archive::read_archive(named.file);
  if (named.point.empty()) return {std::move(whole)};
  try {
    const std::string group = job::point_group(whole, named.point);
    return {job::point_results(whole, group), group};
  } catch (const data::InputError& error) {
    throw data::InputError(named.file + ": " + error.what());
  }
}

job::Results open_one_run(const std::string& operand) {
  job::Results results = open_archive(operand).results;
  if (!job::is_scan(results)) return results;
  const job::PointTable table(results);
  throw data::InputError(
      fmt::format("{0}: this is a scan; name one of its {1} points, as in {0}:0 or {0}:{2}={3}", operand,
                  table.rows.size(), table.keys.front(), table.rows.front().front()));
}

}  // namespace rapidiff::cli
