#include "cli/export/export.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cctype>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "cli/export/csv_table.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/text.hpp"
#include "rapidiff/job/scan_points.hpp"

namespace rapidiff::cli {
namespace {

/// Renaming replaces a link itself, and leaves an earlier export whole if the disk fills.
void replace_exported_file(const std::filesystem::path& path, const std::string& text) {
  const std::string partial = fmt::format("{}.{}.part", path.string(), getpid());
  std::FILE* stream = std::fopen(partial.c_str(), "wbx");
  if (!stream)
    throw data::InputError(fmt::format("{}: cannot write the file: {}", path.string(), std::strerror(errno)));
  const bool written = std::fwrite(text.data(), 1, text.size(), stream) == text.size();
  if (std::fclose(stream) == 0 && written && std::rename(partial.c_str(), path.c_str()) == 0) return;
  const std::string cause = std::strerror(errno);
  std::remove(partial.c_str());
  throw std::runtime_error(fmt::format("{}: cannot write the file: {}", path.string(), cause));
}

}  // namespace

std::string SafeNames::claim(const std::string& name) {
  std::string safe = name.substr(0, 150);
  for (std::size_t i = 0; i < safe.size(); ++i) {
    const bool inner = i > 0 && safe[i - 1] != '.' && (safe[i] == '.' || safe[i] == '-');
    if (std::isalnum(static_cast<unsigned char>(safe[i])) == 0 && !inner) safe[i] = '_';
  }
  std::string unique = safe;
  for (int n = 2; !taken_.insert(data::lower_case(unique)).second; ++n)
    unique = fmt::format("{}_{}", safe, n);
  return unique;
}

ExportFiles export_files(const job::Results& results) {
  ExportFiles files;
  CsvFiles tables(files);
  if (job::is_scan(results)) {
    add_scan_tables(results, tables);
    files["scan.tex"] = latex_scan(results);
    return files;
  }
  add_fit_tables(results, tables);
  add_model_tables(results, tables);
  if (std::string latex = latex_parameters(results); !latex.empty())
    files["parameters.tex"] = std::move(latex);
  if (std::string yoda = yoda_text(results); !yoda.empty()) files["results.yoda"] = std::move(yoda);
  if (files.empty()) throw data::InputError("the archive holds no results to export");
  return files;
}

void write_export(const ExportFiles& files, const std::filesystem::path& folder,
                  const std::function<void(const std::string&)>& written) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw data::InputError(folder.string() + ": cannot create the folder: " + error.message());
  for (const auto& [name, text] : files) {
    replace_exported_file(folder / name, text);
    written(folder / name);
  }
}

}  // namespace rapidiff::cli
