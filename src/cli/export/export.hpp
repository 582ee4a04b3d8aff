#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <string>

#include "rapidiff/job/results.hpp"

namespace rapidiff::cli {

/// The text of each file, by a name that holds no folder.
using ExportFiles = std::map<std::string, std::string>;

/// Everything that `rapidiff export` writes. Throws InputError for a damaged archive.
[[nodiscard]] ExportFiles export_files(const job::Results& results);

/// Creates the folder if need be, and passes each path to `written`. A file of the same name is replaced, and
/// a link is never followed.
void write_export(const ExportFiles& files, const std::filesystem::path& folder,
                  const std::function<void(const std::string&)>& written);

/// Makes names that are safe in a file system and in a YODA path, and distinct whatever their letter case.
class SafeNames {
 public:
  [[nodiscard]] std::string claim(const std::string& name);

 private:
  std::set<std::string> taken_;
};

/// The symbol or name of the parameter at `path`, with its unit, in LaTeX.
[[nodiscard]] std::string parameter_label(const job::Results& results, const std::string& path);
[[nodiscard]] std::string latex_scan(const job::Results& results);

/// Each is empty where the archive holds nothing for it.
[[nodiscard]] std::string latex_parameters(const job::Results& results);
[[nodiscard]] std::string yoda_text(const job::Results& results);

}  // namespace rapidiff::cli
