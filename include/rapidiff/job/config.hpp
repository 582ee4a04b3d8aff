#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "rapidiff/job/parameter_spec.hpp"
#include "rapidiff/physics/bin.hpp"
#include "rapidiff/physics/setup.hpp"

namespace rapidiff::job {

// In these structs `where` is "file:line", ready to start a message. The defaults are those of the keys in
// docs/config.md; the parser sets every member.

/// One entry of a collision's `data` list.
struct DataConfig {
  std::string name;
  std::string file;
  std::string table;  ///< empty where the config makes no choice
  std::vector<std::string> columns;
  physics::Observable observable = physics::Observable::dN_deta;
  std::optional<physics::Interval> eta, y, pT;
  bool invariant = false;
  double scale = 1;
  double error_scale = 1;
  std::uint64_t species = ~std::uint64_t{0};
  std::vector<std::pair<std::string, double>> correlated;  ///< error label, correlated share of its variance
  double normalisation = 0;                                ///< a further relative error, common to all bins
  std::string group;                                       ///< data sets of one group share correlated errors
  std::string covariance;                                  ///< a file; empty for none
  std::string covariance_table;                            ///< which matrix of that file
  bool additive = false;                                   ///< correlated errors do not scale with the model
  bool fit = true;
  std::string where;
  bool common = false;  ///< its correlated errors have one pull in the whole fit, not one in each collision
  bool mirror = false;  ///< its axis has the projectile towards negative values
  double y_shift = 0;   ///< its own, or else the collision's
  std::string label{};  ///< empty for none
  std::optional<bool> both_sides{};  ///< it is the mean of +eta and -eta; else as its file says
};

struct CollisionConfig {
  std::string name;
  physics::Setup setup;
  /// The collision's own parameters, and those of the top level that it does not replace. They are sorted by
  /// parameter, and the one for all species comes before those for one species.
  std::vector<ParameterSpec> parameters;
  std::vector<DataConfig> data;
  std::string where;
  std::string system{};      ///< of a class: the name of its entry in the config
  std::string class_name{};  ///< empty for a collision that is no class
  std::string label{};       ///< the entry's; empty for none
  double y_shift = 0;        ///< the laboratory has the rapidity y + y_shift

  [[nodiscard]] const std::string& entry_name() const { return system.empty() ? name : system; }
};

enum class Minimiser { least_squares, nelder_mead };

struct FitConfig {
  std::size_t starts = 0;
  std::uint64_t seed = 0;
  Minimiser method = Minimiser::least_squares;
  bool joint = false;  ///< asked for, or implied by a shared free parameter or a common error
};

/// Parameters are named as by free_names(), with or without "<collision>." in front.
struct UncertaintyConfig {
  std::vector<std::string> profile;
  std::vector<std::pair<std::string, std::string>> contours;
  std::size_t bootstrap = 0;  ///< replicas
  std::size_t mcmc = 0;       ///< steps of each chain
  std::size_t chains = 0;
  std::string where;
};

struct ConvergeConfig {
  std::vector<int> M;  ///< of the polynomial method, ascending; empty for the default
  std::optional<std::vector<double>> tolerances;  ///< of the elements method, descending
  double target = 0;  ///< the relative error below which a quantity counts as converged
};

/// What is archived beside the model's values of the data.
struct OutputConfig {
  std::vector<double> times;                  ///< of the snapshots of f
  std::optional<physics::Interval> rapidity;  ///< range of dN/deta and dN/dy; else set by y_b
  physics::Interval pT;                       ///< range of the pT spectrum
  physics::Interval eta_slice;                ///< over which the pT spectrum is averaged
  std::size_t points = 0;                     ///< of each spectrum
  std::vector<double> temperatures;           ///< of the asymptotic marginals
  bool distributions = true;
};

struct SlotTable;

struct Config {
  std::vector<CollisionConfig> collisions;
  FitConfig fit;
  UncertaintyConfig uncertainty;
  ConvergeConfig converge;
  OutputConfig output;
  std::string resolved;  ///< YAML with overrides applied, units converted and defaults filled in
  std::shared_ptr<const SlotTable> slots;  ///< the parameters' rules in order, which all stages share
  std::vector<std::string> species_labels{}, source_labels{};  ///< in the setup's order; empty for none
};

}  // namespace rapidiff::job
