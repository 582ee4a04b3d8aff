#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rapidiff/job/results.hpp"

// An archive lists all that it should hold, with a checksum of each dataset and attribute. These are taken of
// the contents, not of the file's bytes, so they survive repacking. docs/archive.md defines the lists.

namespace rapidiff::archive {

constexpr const char* checksums_name = "rapidiff_checksums";
constexpr const char* checksums_path = "/rapidiff_checksums";

/// CRC-32.
[[nodiscard]] std::uint32_t checksum(std::string_view bytes, std::uint32_t of_earlier_bytes = 0);

/// A dataset or a group, as a list has it.
struct Listed {
  std::string path;
  std::optional<std::uint32_t> values;  ///< nothing for a group
  std::map<std::string, std::uint32_t> attributes;
};

/// There are two, so that what differs between equal runs stays within the root's attributes.
struct ChecksumLists {
  job::Dataset of_results;  ///< for checksums_path
  std::string of_run;  ///< for the root's attribute checksums_name: the root, /timings and the other list
};

class ChecksumLister {
 public:
  /// All but the root's attributes.
  void add(const job::Results& results);
  [[nodiscard]] ChecksumLists lists(const job::Attributes& root) const;

 private:
  std::string of_results_;
  std::string of_run_;
};

/// Nothing if the list itself is damaged.
[[nodiscard]] std::optional<std::vector<Listed>> parse_checksums(std::string_view list);

}  // namespace rapidiff::archive
