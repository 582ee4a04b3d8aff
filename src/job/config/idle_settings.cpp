#include <fmt/format.h>

#include <algorithm>

#include "job/config/parse.hpp"
#include "rapidiff/physics/model.hpp"

namespace rapidiff::job {

void warn_about_idle_settings(const Node& tree, const Config& config, const Warn& warn) {
  const auto needs = [&](const Node& setting, bool applies, const char* remedy) {
    if (applies || !setting || setting.origin != Node::Origin::user) return;
    warn(fmt::format("{}: '{}' has no effect {}", setting.where, setting.key, remedy));
  };
  const bool polynomial = config.collisions.front().setup.solver.method == physics::Method::polynomial;
  needs(tree["solver"]["M"], polynomial,
        "on the method 'elements'; set 'tolerance', or add 'method: polynomial'");
  needs(tree["solver"]["tolerance"], !polynomial,
        "on the solution of the method 'polynomial'; set 'M', or use 'method: elements'");
  needs(tree["uncertainty"]["chains"], config.uncertainty.mcmc > 0,
        "without 'mcmc'; give the number of steps");
  for (const char* key : {"times", "temperatures"})
    needs(tree["output"][key], config.output.distributions,
          "without the distributions; set output.distributions to true");

  const auto is_given = [&](const auto& test) {
    return std::any_of(config.collisions.begin(), config.collisions.end(),
                       [&](const CollisionConfig& collision) {
                         return std::any_of(collision.parameters.begin(), collision.parameters.end(), test);
                       });
  };
  const auto has = [&](const std::string& name) {
    return is_given(
        [&](const ParameterSpec& spec) { return spec.name.substr(0, spec.name.find('@')) == name; });
  };
  const physics::Setup& setup = config.collisions.front().setup;
  const bool in_2d = is_given([&](const ParameterSpec& spec) {
    return physics::base_parameter(setup, spec.id) == physics::Parameter::Dperp_dt;
  });
  const Node& model = tree["model"];
  bool has_quarks = has("qg_N") || model["initial"].text.starts_with("valence");
  for (const Node& source : model["sources"].items) {
    has_quarks = has_quarks || source["initial"].text.starts_with("valence");
    const std::string& name = source["name"].text;
    if (!has(name + "_N") && source.origin == Node::Origin::user)
      warn(fmt::format("{}: the source '{}' has no particles, and no effect; set {}_N", source.where, name,
                       name));
    needs(source["transverse_diffusivity"], in_2d, "at an infinite Dperp_dt; give a finite one");
  }
  needs(model["valence"], has_quarks, "without the fragmentation sources; set qg_N");
  needs(model["transverse_diffusivity"], in_2d, "at an infinite Dperp_dt; give a finite one");
  for (const char* key : {"initial", "diffusivity"}) {
    const std::vector<Node>& sources = model["sources"].items;
    const auto takes_it = [&](const Node& source) { return !source[key]; };
    needs(model[key], has("N") || std::any_of(sources.begin(), sources.end(), takes_it),
          "without the central source; set N. The fragmentation sources have their own");
  }

  for (const Node& collision : tree["collisions"].items) {
    for (const Node& set : collision["data"].items) {
      const bool correlated = set["correlated"] || set["normalisation"] || set["covariance"];
      const char* remedy = "without correlated errors; add 'correlated' or 'normalisation'";
      needs(set["group"], correlated, remedy);
      const bool is_common = set["common"].number == 1;
      needs(set["common"], correlated || !is_common, remedy);
      const auto has_partner = [&](const Node& other) {
        return &other != &collision && std::ranges::any_of(other["data"].items, [&](const Node& each) {
          return each["common"].number == 1 && each["group"].text == set["group"].text;
        });
      };
      needs(set["common"],
            !correlated || !is_common || collision["classes"] ||
                (set["group"] && std::ranges::any_of(tree["collisions"].items, has_partner)),
            "without 'classes', or a 'common' set of the same 'group' in another collision");
      needs(set["additive"], correlated || set["additive"].number == 0, remedy);
      needs(set["covariance_table"], static_cast<bool>(set["covariance"]),
            "without 'covariance'; name its file");
    }
  }
}

}  // namespace rapidiff::job
