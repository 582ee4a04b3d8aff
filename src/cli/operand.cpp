#include "cli/operand.hpp"

#include <fmt/format.h>

#include "rapidiff/archive/archive.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/scan_points.hpp"

namespace rapidiff::cli {
namespace {

OpenedArchive open_point(const job::Results& scan, const Operand& named) {
  try {
    const std::string group = job::point_group(scan, named.point);
    return {job::point_results(scan, group), group};
  } catch (const data::InputError& error) {
    throw data::InputError(named.file + ": " + error.what());
  }
}

}  // namespace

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
  return open_point(whole, named);
}

job::Results open_one_run(const std::string& operand) {
  job::Results results = open_archive(operand).results;
  if (!job::is_scan(results)) return results;
  const job::PointTable table(results);
  throw data::InputError(
      fmt::format("{0}: this is a scan; name one of its {1} points, as in {0}:0 or {0}:{2}={3}", operand,
                  table.rows.size(), table.keys.front(), table.rows.front().front()));
}

std::vector<job::Results> open_runs(const std::vector<std::string>& operands) {
  std::map<std::string, job::Results> scans;
  std::vector<job::Results> runs;
  for (const std::string& operand : operands) {
    const Operand named(operand);
    if (named.point.empty()) {
      runs.push_back(open_one_run(operand));
      continue;
    }
    if (!scans.contains(named.file)) scans[named.file] = archive::read_archive(named.file);
    runs.push_back(open_point(scans[named.file], named).results);
  }
  return runs;
}

}  // namespace rapidiff::cli
