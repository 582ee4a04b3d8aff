#include "cli/program/plot.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <sstream>
#include <stdexcept>
#include <vector>

#include "cli/compare/compare.hpp"
#include "cli/operand.hpp"
#include "cli/program/resources.hpp"
#include "cli/program/terminal.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::cli {
namespace {

constexpr int no_exit_status = -1;

/// The exit status of a program, or no_exit_status if it did not start or was killed.
int run_child(std::vector<std::string> words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  pid_t child = 0;
  if (posix_spawnp(&child, pointers[0], nullptr, nullptr, pointers.data(), environ) != 0)
    return no_exit_status;
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return no_exit_status;
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : no_exit_status;
}

std::vector<std::string> python_candidates() {
  if (const char* chosen = std::getenv("RAPIDIFF_PYTHON")) return {chosen};
  std::vector<std::string> candidates;
  const char* path = std::getenv("PATH");
  std::istringstream folders(std::string(path != nullptr ? path : "") + ":/usr/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (!folder.empty()) candidates.push_back(folder + "/python3");
  }
  return candidates;
}

std::string python_with_plotting() {
  // Finding the modules is far quicker than importing them.
  const std::string probe =
      "import importlib.util as u; exit(not (u.find_spec('matplotlib') and u.find_spec('h5py')))";
  for (const std::string& python : python_candidates()) {
    if (access(python.c_str(), F_OK) != 0 && python.find('/') != std::string::npos) continue;
    if (run_child({python, "-c", probe}) == 0) return python;
  }
  throw std::runtime_error(
      "plot found no Python with matplotlib and h5py; install them (on Debian: python3-matplotlib "
      "python3-h5py), or name an interpreter that has them in RAPIDIFF_PYTHON");
}

/// Keeps a path that starts with a dash from being taken for an option.
std::string as_operand(const std::string& path) { return path.starts_with('-') ? "./" + path : path; }

}  // namespace

PlotPaths::PlotPaths(const Arguments& arguments) : archives(arguments.archives) {
  std::error_code absent;
  const std::string& last = archives.back();
  // After one archive, a folder may have any name. After several, NAME.h5 is more likely a mistyped archive.
  const bool may_be_mistyped = (arguments.list || archives.size() > 2) && last.ends_with(".h5");
  const bool ends_in_archive =
      names_archive(last) || (may_be_mistyped && !std::filesystem::is_directory(last, absent));
  if (arguments.list && (archives.size() == 1 || ends_in_archive)) return;
  if (archives.size() == 1 || ends_in_archive)
    throw data::InputError("rapidiff plot: DIR is required, after the archives; see 'rapidiff plot --help'");
  folder = archives.back();
  archives.pop_back();
}

int plot(const Arguments& arguments) {
  const PlotPaths paths(arguments);
  std::vector<std::string> words = {"", "-B", "-m", "rapidiff.plot"};
  // Opening an archive checks all of it. h5py would believe a damaged file, or hang on it.
  const std::vector<OpenedArchive> archives = open_archives(paths.archives);
  for (const OpenedArchive& opened : archives) words.push_back("--root=" + opened.group);
  for (const std::string& pattern : arguments.only) words.push_back("--only=" + pattern);
  if (arguments.list) {
    words.emplace_back("--list");
  } else {
    std::vector<const job::Results*> runs(archives.size());
    std::ranges::transform(archives, runs.begin(), [](const OpenedArchive& each) { return &each.results; });
    for (const std::string& alert : alerts_about_data(paths.archives, runs))
      words.push_back("--alert=" + alert);
  }
  for (const std::string& operand : paths.archives) words.push_back(as_operand(Operand(operand).file));
  if (!arguments.list) words.push_back(as_operand(paths.folder));
  words.front() = python_with_plotting();

  std::string search_path = resource_folder("python");
  if (const char* own = std::getenv("PYTHONPATH"); own != nullptr && *own != '\0')
    search_path += std::string(":") + own;
  setenv("PYTHONPATH", search_path.c_str(), 1);
  setenv("PYTHONSAFEPATH", "1", 1);  // or a file such as numpy.py in the current folder would be imported
  const int status = run_child(words);
  if (status == no_exit_status)
    throw std::runtime_error("the Python process that draws the figures was killed");
  return status == exit_status::done || status == exit_status::bad_input ? status : exit_status::failed;
}

}  // namespace rapidiff::cli
