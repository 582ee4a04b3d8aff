#include "cli/results_view.hpp"

#include <algorithm>

namespace rapidiff::cli {

std::optional<double> optional_number(const job::Results& results, const std::string& path,
                                      const std::string& name) {
  if (job::find_attribute(results, path, name) == nullptr) return {};
  return job::number_attribute(results, path, name);
}

std::vector<std::string> in_config_order(const job::Results& results, const std::string& group) {
  std::vector<std::string> paths = job::children(results, group);
  for (std::string& path : paths) path.insert(0, group + "/");
  std::stable_sort(paths.begin(), paths.end(), [&](const std::string& a, const std::string& b) {
    return optional_number(results, a, "index") < optional_number(results, b, "index");
  });
  return paths;
}

bool found_lower_chi2(const job::Results& results, const std::string& group) {
  return optional_number(results, group + "/profiles", "found_lower") == 1;
}

std::string last_name(const std::string& path) { return path.substr(path.rfind('/') + 1); }

}  // namespace rapidiff::cli
