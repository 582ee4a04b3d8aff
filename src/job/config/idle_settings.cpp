#include <fmt/format.h>

#include <algorithm>

#include "job/config/parse.hpp"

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

  const auto has_fragments = [](const CollisionConfig& collision) {
    return std::any_of(collision.parameters.begin(), collision.parameters.end(),
                       [](const ParameterSpec& spec) { return spec.id == physics::Parameter::qg_N; });
  };
  needs(tree["model"]["valence"],
        std::any_of(config.collisions.begin(), config.collisions.end(), has_fragments),
        "without the fragmentation sources; set qg_N");

  for (const Node& collision : tree["collisions"].items) {
    for (const Node& set : collision["data"].items) {
      const bool correlated = set["correlated"] || set["normalisation"] || set["covariance"];
      const char* remedy = "without correlated errors; add 'correlated' or 'normalisation'";
      needs(set["group"], correlated, remedy);
      needs(set["additive"], correlated || set["additive"].number == 0, remedy);
      needs(set["covariance_table"], static_cast<bool>(set["covariance"]),
            "without 'covariance'; name its file");
    }
  }
}

}  // namespace rapidiff::job
