#include "cli/program/resources.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <vector>

#include "cli/build_info.hpp"
#include "cli/program/terminal.hpp"
#include "rapidiff/data/file.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::cli {

std::filesystem::path resource_folder(const char* name) {
  std::error_code error;
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe", error);
  const auto installed = (program.parent_path() / build_info.share_from_bin / name).lexically_normal();
  for (const auto& folder : {installed, std::filesystem::path(build_info.source_folder) / name}) {
    if (is_directory(folder, error)) return folder;
  }
  throw std::runtime_error(installed.string() + " is missing; install rapidiff again");
}

void copy_ready_files(const std::filesystem::path& folder, bool force) {
  namespace fs = std::filesystem;
  std::map<fs::path, fs::path> source_of;
  std::vector<std::string> changed;
  for (const char* name : {"configs", "jobs"}) {
    const fs::path shipped = resource_folder(name);
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(shipped)) {
      if (!entry.is_regular_file()) continue;
      const fs::path target = folder / name / entry.path().lexically_relative(shipped);
      if (std::error_code absent; exists(target, absent)) {
        if (data::read_file(target) == data::read_file(entry.path())) continue;
        changed.push_back(target.string() +
                          ": the file exists and differs from the example; give --force to replace it");
      }
      source_of[target] = entry.path();
    }
  }
  if (!force && !changed.empty()) throw data::InputError(fmt::format("{}", fmt::join(changed, "\n")));

  for (const auto& [target, source] : source_of) {
    std::error_code error;
    create_directories(target.parent_path(), error);
    if (error) {
      throw data::InputError(
          fmt::format("{}: cannot create the folder: {}", target.parent_path().string(), error.message()));
    }
    copy_file(source, target, fs::copy_options::overwrite_existing);
    permissions(target, fs::perms::owner_write, fs::perm_options::add);  // an installation may be read-only
  }
  print_notice(fmt::format("copied {} files; next: rapidiff fit {} -o paper.h5", source_of.size(),
                           (folder / "configs/paper.yaml").string()));
}

}  // namespace rapidiff::cli
