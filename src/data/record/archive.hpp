#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace rapidiff::data {

/// A file of a record whose name is that of a table.
struct Entry {
  std::string path;
  std::string bytes;
  bool is_link = false;  ///< then it has no bytes, since links are never followed
};

/// Whether the bytes start as those of a zip or tar archive.
[[nodiscard]] bool is_archive(std::string_view bytes);

/// In the order of their paths, with "Table2" before "Table10". Throws InputError.
[[nodiscard]] std::vector<Entry> entries_of(std::string_view archive, const std::string& file);

/// A tar archive of the folder's entries, whose bytes depend on their paths and contents alone.
[[nodiscard]] std::string packed_folder(const std::filesystem::path& folder);

}  // namespace rapidiff::data
