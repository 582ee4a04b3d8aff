#pragma once

#include <optional>
#include <vector>

#include "rapidiff/physics/bin.hpp"
#include "rapidiff/physics/parameters.hpp"
#include "rapidiff/physics/setup.hpp"

// Below YieldModel, a source knows its parameters by the central source's names: for the fragmentation
// sources N, D_dt, T and y_s stand for qg_N, qg_D_dt, qg_T and qg_y_s, and alpha is 0.

namespace rapidiff::physics {

/// One species from one source, and what is asked of it.
struct SourceSpec {
  Setup setup;
  Species species;
  Source source = Source::gg;
  std::vector<Bin> bins{};          ///< the factor is 0 in those that do not count this species
  std::vector<Parameter> varied{};  ///< never N, in which yields are linear

  [[nodiscard]] bool varies(Parameter id) const;
};

/// The user's parameter that the source knows as `id`, if there is one.
[[nodiscard]] std::optional<Parameter> user_parameter(Source source, Parameter id);

/// The parameters as the source knows them, with defaults.
[[nodiscard]] Parameters source_parameters(Source source, const Parameters& given, double y_b);

/// The parameter whose value `id` has: itself, or the one that its default copies.
[[nodiscard]] Parameter origin_of(Parameter id, const Parameters& given);

}  // namespace rapidiff::physics
