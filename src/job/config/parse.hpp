#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "job/config/faults.hpp"
#include "job/config/given.hpp"
#include "job/config/ingredients.hpp"
#include "job/config/node.hpp"
#include "rapidiff/job/config.hpp"
#include "rapidiff/job/job.hpp"

namespace rapidiff::job {

/// The config with each value checked on its own.
[[nodiscard]] Node checked_tree(GivenConfig given, Faults& faults, const Warn& warn = {});

/// A config that may have faults. It leaves out the parameters and data sets that they spoil, so that the
/// checks that follow can still run on the rest.
struct ParsedConfig {
  Config config;
  std::set<std::size_t> spoilt;  ///< collisions that lack a parameter or a property for that reason
  std::vector<InitialTable> initial_tables;  ///< still to be read into each collision's setup
};

[[nodiscard]] ParsedConfig parse_config(GivenConfig given, Faults& faults, const Warn& warn);

[[nodiscard]] std::optional<Scale> parse_scale(std::string_view text);

/// The index of the item called `node.text`. Reports the fault where there is none.
[[nodiscard]] std::optional<std::size_t> find_named(const Node& node, const Node& list,
                                                    const std::string& noun, Faults& faults);

/// Checks every `parameters` map and the names in all formulas, and gives each key its canonical spelling.
void check_parameters(Node& tree, Faults& faults, const Warn& warn);

/// Reads the parameters of a collision that has its setup; false where a fault spoils one of them.
bool read_parameters(const Node& tree, const Node& node, CollisionConfig& collision, Faults& faults);

/// Names the top-level parameters that every collision replaces.
void warn_about_unused_parameters(const Node& tree, const Warn& warn);

/// Names the keys that the user has set, but that other keys leave without effect.
void warn_about_idle_settings(const Node& tree, const Config& config, const Warn& warn);

/// A tie reads the value for all species. This names the source's values for one species that it passes over.
void warn_about_untied_species(const Config& config, const CollisionConfig& collision, const Warn& warn);

/// Names the temperatures that are too high to be meant in GeV.
void warn_about_mev(const CollisionConfig& collision, const Warn& warn);

/// Refuses cycles, ties and formulas that read what has no value, and lines that their sources do not
/// determine.
void check_ties(const ParsedConfig& parsed, Faults& faults);

/// The spec that gives a species its value, or null. Without a species, the one for all species.
[[nodiscard]] const ParameterSpec* find_spec(const CollisionConfig& collision, physics::Parameter id,
                                             std::optional<std::size_t> species);

/// The parameter whose value `id` takes where it has neither a spec nor a default value, if there is one.
[[nodiscard]] std::optional<physics::Parameter> stand_in(const physics::Setup& setup, physics::Parameter id);

/// A parameter's value in a collision that gives none at all; NaN where it has no default.
[[nodiscard]] double default_value(const physics::Setup& setup, physics::Parameter id);

/// Where a species' value of `id` comes from: its own spec, or that of a parameter that stands in for it.
/// Null where it has its default, or no value.
[[nodiscard]] const ParameterSpec* spec_behind(const CollisionConfig& collision, physics::Parameter id,
                                               std::optional<std::size_t> species);

/// A checked formula with a collision's constants filled in.
[[nodiscard]] numerics::Expression with_constants(const std::string& formula, const physics::Setup& setup);

/// The parameters that a formula reads.
[[nodiscard]] std::vector<physics::Parameter> parameters_in(const Derived& rule, const physics::Setup& setup);

/// Whose value of `id` a spec's formula reads. In `T@proton: 2 * T`, T is that of the other species.
[[nodiscard]] inline std::optional<std::size_t> species_read_by(const ParameterSpec& spec,
                                                                physics::Parameter id) {
  return id == spec.id ? std::nullopt : spec.species;
}

/// Refuses polynomials of a degree that two dimensions cannot afford.
void check_degrees(const Config& config, const CollisionConfig& collision, Faults& faults);

/// Refuses a collision with no source, or without a parameter that its data depend on.
void check_required_parameters(const CollisionConfig& collision, const std::vector<DataSet>& data,
                               Faults& faults);

}  // namespace rapidiff::job
