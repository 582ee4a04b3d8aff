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

bool names_archive(const std::string& operand) { return archive::looks_like_archive(Operand(operand).file); }

std::vector<OpenedArchive> open_archives(const std::vector<std::string>& operands) {
  std::map<std::string, job::Results> scans;
  std::vector<OpenedArchive> opened;
  for (const std::string& operand : operands) {
    const Operand named(operand);
    if (named.point.empty()) {
      opened.push_back({archive::read_archive(named.file)});
      continue;
    }
    if (!scans.contains(named.file)) scans[named.file] = archive::read_archive(named.file);
    opened.push_back(open_point(scans[named.file], named));
  }
  return opened;
}

job::Results open_archive(const std::string& operand) {
  return std::move(open_archives({operand}).front().results);
}

std::vector<job::Results> open_runs(const std::vector<std::string>& operands) {
  std::vector<job::Results> runs;
  for (OpenedArchive& opened : open_archives(operands)) {
    if (job::is_scan(opened.results)) {
      const job::PointTable table(opened.results);
      throw data::InputError(fmt::format(
          "{0}: this is a scan; name one of its {1} points, as in {0}:0 or {0}:{2}={3}",
          operands[runs.size()], table.rows.size(), table.keys.front(), table.rows.front().front()));
    }
    runs.push_back(std::move(opened.results));
  }
  return runs;
}

}  // namespace rapidiff::cli
