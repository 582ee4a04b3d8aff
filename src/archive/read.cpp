#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "archive/encoding.hpp"
#include "archive/findings.hpp"
#include "archive/hdf5.hpp"
#include "cluster/wire.hpp"
#include "rapidiff/archive/archive.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::archive {
namespace {

/// Runs before main(), so that any program that can call read_archive() can also be its reader.
[[gnu::constructor]] void become_reader_if_asked() { ReaderProcess::take_over(send_findings); }

/// The reader's findings, put together.
struct Inspection {
  void take(std::string_view message);
  void add_damage(std::string_view path, std::string_view how);

  std::int64_t version = 0;
  std::string last_begun;
  std::vector<std::string> damage;  ///< each a clause, such as "/config is missing"
  job::Results results;
  Verification verification;
};

void Inspection::take(std::string_view message) {
  cluster::WireReader in(message);
  const auto finding = static_cast<Finding>(in.integer());
  const std::string path(in.text());
  const std::string_view text = in.text();
  switch (finding) {
    case Finding::begun:
      last_begun = path;
      break;
    case Finding::version:
      version = std::stoll(std::string(text));
      verification.has_checksums = version > 1;
      break;
    case Finding::values:
      results.datasets[path] = decode_array(text);
      break;
    case Finding::attributes:
      for (cluster::WireReader list(text); !list.at_end();) {
        auto& attributes =
            results.datasets.contains(path) ? results.datasets[path].attributes : results.groups[path];
        const std::string name(list.text());
        if (auto value = as_attribute(decode_array(list.text()))) attributes[name] = std::move(*value);
      }
      break;
    case Finding::checked:
      verification.checked.push_back(path);
      break;
    case Finding::lost_scales:
      verification.lost_scales.push_back(path);
      break;
    case Finding::damage:
      add_damage(path, text);
      break;
  }
}

void Inspection::add_damage(std::string_view path, std::string_view how) {
  std::string clause = path.empty() ? fmt::format("it is truncated, or its header {}", how)
                                    : fmt::format("{} {}", path == "/" ? "its root" : path, how);
  // A damaged name may hold any bytes.
  std::ranges::replace_if(
      clause, [](unsigned char c) { return c < ' '; }, '?');
  damage.push_back(std::move(clause));
}

void require_hdf5_file(const std::filesystem::path& path) {
  if (looks_like_archive(path)) return;
  std::error_code error;
  if (!std::filesystem::is_other(path, error) && !std::ifstream(path)) {
    throw data::InputError(
        fmt::format("{}: cannot open the archive: {}", path.string(), std::strerror(errno)));
  }
  throw data::InputError(
      path.string() + ": this is not a rapidiff archive, nor any other HDF5 file, or its start is damaged");
}

/// Throws for all but damage.
Inspection inspect(const std::filesystem::path& path) {
  require_hdf5_file(path);
  Inspection found;
  const ReaderEnd end = run_reader(path, [&](std::string_view message) { found.take(message); });
  if (end != ReaderEnd::finished) {
    found.add_damage(found.last_begun, fmt::format("makes the HDF5 library {}, so the check ended there",
                                                   end == ReaderEnd::looped ? "loop" : "crash"));
  }
  if (found.version > format_version) {
    throw data::InputError(fmt::format(
        "{}: the archive has format version {}, newer than this program's {}; use a newer rapidiff, "
        "or if there is none, the number is damaged",
        path.string(), found.version, format_version));
  }
  if (found.version == 0 && found.damage.empty()) {
    throw data::InputError(path.string() +
                           ": this HDF5 file is not a rapidiff archive: it has no format_version");
  }
  return found;
}

std::string damage_line(const std::filesystem::path& path, const std::string& clause) {
  return fmt::format("{}: the archive is damaged: {}", path.string(), clause);
}

}  // namespace

bool looks_like_archive(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return false;  // a look into a pipe would consume it
  std::ifstream file(path, std::ios::binary);
  std::array<char, 4> head{};
  // A user's block of 512 bytes, or of a power of two above, may come first.
  for (std::streamoff at = 0; file.seekg(at).read(head.data(), head.size()); at = at == 0 ? 512 : 2 * at) {
    if (std::string_view(head.data(), head.size()) == "\x89HDF") return true;
  }
  return false;
}

job::Results read_archive(const std::filesystem::path& path, Contents contents) {
  Inspection found = inspect(path);
  if (const std::size_t count = found.damage.size(); count > 0) {
    throw data::InputError(fmt::format(
        "{}{}; restore a copy, or run the job again", damage_line(path, found.damage.front()),
        count > 1 ? fmt::format(" (the first of {} faults, which 'rapidiff verify' lists)", count) : ""));
  }
  if (contents == Contents::root_attributes) return {{}, {{"/", found.results.groups["/"]}}};
  if (contents == Contents::results)
    std::erase_if(found.results.datasets, [](const auto& item) { return holds_tasks(item.first); });
  return std::move(found.results);
}

Verification verify_archive(const std::filesystem::path& path) {
  Inspection found = inspect(path);
  if (found.damage.empty()) return std::move(found.verification);
  for (std::string& clause : found.damage) clause = damage_line(path, clause);
  throw data::InputError(fmt::format("{}", fmt::join(found.damage, "\n")));
}

}  // namespace rapidiff::archive
