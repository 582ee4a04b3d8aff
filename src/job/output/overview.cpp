#include "rapidiff/job/overview.hpp"

#include <algorithm>
#include <cmath>

#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

constexpr std::size_t rivals_of_a_fit = 4;

void add_counts(const Results& results, const std::string& fit, Overview& overview) {
  const auto count = [&](const char* name) { return number_attribute(results, fit, name); };
  overview.chi2 += count("chi2") + (fit == "/joint" ? 0 : count("chi2_priors"));
  overview.measurements += count("bins") + count("priors");
  overview.free += count("free");
}

void add_rivals(const Results& results, const std::string& fit, Overview& overview) {
  const std::string path = fit + "/minima";
  if (!has(results, path)) return;
  std::vector<std::string> names = names_attribute(results, path, "names");
  if (fit != "/joint") {
    for (std::string& name : names) name = joint_name(results, fit, name);
  }
  const std::vector<double>& chi2 = numbers(results, path + "/chi2");
  const std::vector<double>& values = numbers(results, path + "/parameters");
  if (values.size() != chi2.size() * names.size())
    throw data::InputError("the archive is damaged: the datasets in " + path + " differ in size");
  for (std::size_t m = 1; m < std::min(chi2.size(), rivals_of_a_fit + 1); ++m) {
    const double* row = values.data() + m * names.size();
    overview.rivals.push_back({chi2[m] - chi2[0], names, {row, row + names.size()}});
  }
}

void add_parameters(const Results& results, const std::string& collision,
                    std::vector<Overview::Parameter>& parameters) {
  const std::string group = collision + "/parameters";
  std::vector<std::string> names = names_attribute(results, group, "names");
  for (const std::string& name : children(results, group)) {
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  const std::string prefix = group + "/";
  for (const std::string& name : names) {
    const std::string path = prefix + name;
    parameters.push_back({joint_name(results, collision, name), path, scalar(results, path),
                          number_attribute(results, path, "error"), text_attribute(results, path, "state"),
                          optional_number(results, path, "unused") == 1});
  }
}

}  // namespace

double Overview::aic() const { return chi2 + 2 * free; }

double Overview::bic() const { return chi2 + free * std::log(std::max(measurements, 1.0)); }

const Overview::Parameter* Overview::parameter_at(const std::string& path) const {
  const auto found = std::ranges::find(parameters, path, &Parameter::path);
  return found == parameters.end() ? nullptr : &*found;
}

std::vector<Overview::Parameter> parameters_of(const Results& results) {
  std::vector<Overview::Parameter> parameters;
  for (const std::string& collision : in_config_order(results, "/collisions"))
    add_parameters(results, collision, parameters);
  return parameters;
}

Overview overview_of(const Results& results) {
  Overview overview;
  const std::vector<std::string> collisions = in_config_order(results, "/collisions");
  if (collisions.empty() || !optional_number(results, collisions.front(), "ndf"))
    throw data::InputError("the archive holds no fit; give one of 'rapidiff fit' or 'rapidiff solve'");
  for (const std::string& fit : has(results, "/joint") ? std::vector<std::string>{"/joint"} : collisions) {
    add_counts(results, fit, overview);
    add_rivals(results, fit, overview);
  }
  overview.parameters = parameters_of(results);
  return overview;
}

bool is_shared(const Results& results, const std::string& parameter_path) {
  return optional_number(results, parameter_path, "shared") == 1;
}

std::string joint_name(const Results& results, const std::string& collision_path,
                       const std::string& parameter) {
  const std::string path = collision_path + "/parameters/" + parameter;
  if (!is_shared(results, path)) return last_name(collision_path) + "." + parameter;
  const std::optional<std::string> system = optional_text(results, path, "system");
  return system ? *system + "." + parameter : parameter;
}

}  // namespace rapidiff::job
