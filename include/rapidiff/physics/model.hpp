#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "rapidiff/physics/bin.hpp"
#include "rapidiff/physics/parameters.hpp"
#include "rapidiff/physics/setup.hpp"

// A collision's sources, and the parameters that they read. Where a function takes `varied`, those
// parameters count as given, with values that are not known.

namespace rapidiff::physics {

/// The catalogue's names for one role.
enum class Role { initial, rapidity, transverse };
[[nodiscard]] std::vector<std::string> ingredient_names(Role role);

/// The names in formulas that stand for a property of the collision, with their values.
[[nodiscard]] std::vector<std::pair<std::string, double>> collision_constants(const Setup& setup);

/// The built-in parameters and then Setup::own_parameters. The texts may refer to `setup`.
[[nodiscard]] std::vector<ParameterInfo> all_parameters(const Setup& setup);
[[nodiscard]] ParameterInfo info(const Setup& setup, Parameter id);
[[nodiscard]] std::optional<Parameter> find_parameter(const Setup& setup, std::string_view name);

/// Fills in the defaults, the thicknesses too. With unequal nuclei, `thickness` itself has none.
[[nodiscard]] Parameters with_defaults(const Parameters& given, const Setup& setup);

/// The parameter p for a source's own "<source>_p", such as qg_T; else `id` itself.
[[nodiscard]] Parameter base_parameter(const Setup& setup, Parameter id);

/// A source with all its ingredients named.
struct SourceTerm {
  std::string name;  ///< gg, qg, gq, or that of a FurtherSource
  Ingredients ingredients;
  std::string prefix{};             ///< of its own parameters
  Parameter number = Parameter::N;  ///< the parameter that counts its particles
  double share = 1;                 ///< of that number, at the given qg_forward or else at its default
  bool with_mirror_image = false;   ///< half of its particles are in its image under y -> -y
  /// 1 where its share is qg_forward, -1 where it is 1 - qg_forward, and else 0.
  int direction = 0;

  /// `p` has its defaults.
  [[nodiscard]] double share_at(const Parameters& p) const;
};

/// For qg, the forward source with its mirror image.
[[nodiscard]] SourceTerm source_term(const Setup& setup, Source source);

/// The sources whose number of particles is positive or varied. Where the backward fragmentation source is
/// no mirror image of the forward one, it stands beside qg as gq.
[[nodiscard]] std::vector<SourceTerm> sources_of(const Setup& setup, const Parameters& given,
                                                 std::span<const Parameter> varied = {});

/// What the ingredients of a source declare.
struct SourceTraits {
  std::vector<Parameter> state_parameters;  ///< the given parameters that its asymptotic state reads
  bool even_yields;                         ///< its spectra are even in the centre-of-mass frame
  bool single_pT;                           ///< all its particles have one pT
  bool two_dimensional;                     ///< it is given a finite Dperp_dt
};

[[nodiscard]] SourceTraits traits_of(const Setup& setup, const SourceTerm& source, const Parameters& given,
                                     std::span<const Parameter> varied = {});

/// Why a model cannot be computed, such as a diffusivity that is negative.
struct Fault {
  std::string where;                    ///< Choice::where
  std::string cause;                    ///< with the remedy
  std::vector<Parameter> parameters{};  ///< those that the ingredient reads
};

/// The first fault of a source at the given values. Ingredients that read a varied parameter are passed over.
[[nodiscard]] std::optional<Fault> find_fault(const Setup& setup, const Species& species,
                                              const SourceTerm& source, const Parameters& given,
                                              std::span<const Parameter> varied = {});

}  // namespace rapidiff::physics
