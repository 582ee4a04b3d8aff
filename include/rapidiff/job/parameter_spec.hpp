#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "rapidiff/physics/parameters.hpp"
#include "rapidiff/physics/setup.hpp"

namespace rapidiff::job {

/// `c: 5`
struct Fixed {
  double value = 0;
};

/// Adds ((x - mean) / sigma)^2 to chi^2.
struct Prior {
  double mean = 0;
  double sigma = 1;
};

/// `alpha: {min: -1, max: 2, start: -0.5, prior: {mean: 0, sigma: 1}}`. The bounds are finite, min < max.
struct Free {
  double min = 0;
  double max = 0;
  std::optional<double> start{};
  std::optional<Prior> prior{};
  std::string label{};  ///< empty for none

  /// The value that `solve` takes.
  [[nodiscard]] double initial() const { return start.value_or(min + (max - min) / 2); }
};

/// A property of a collision to some power, such as y_b^3.
struct Scale {
  enum class Variable { one, y_b, sqrt_s, log_sqrt_s, A, A_projectile, A_target };
  Variable variable = Variable::one;
  double power = 1;

  [[nodiscard]] double operator()(const physics::Setup& setup) const;
};

/// `D_dt: {from: PbPb2760, scale: y_b}`. With one source the value is proportional to the scale. With several
/// it lies on their least-squares line in the scale, or is their mean where the scale is `one`.
/// The parser has checked that the ties have no cycle and that each source has a value, if only a default.
struct Tie {
  std::vector<std::size_t> from;  ///< indices into Config::collisions
  Scale scale;
};

/// `N: {scale: y_b^3, intercept: {min: 0, max: 1e3}, slope: {min: 10, max: 50}}`: intercept + slope * scale.
struct Law {
  Scale scale;
  std::variant<Fixed, Free> intercept;
  std::variant<Fixed, Free> slope;
};

/// `backward_N: 2 * forward_N`: a formula in the collision's other parameters and constants.
struct Derived {
  numerics::Expression formula{0};  ///< with the constants filled in
  std::string text;
  std::string where;  ///< "file:line:column"
};

struct ParameterSpec {
  std::string name;  ///< "T_hat", or "T_hat@proton" for one species
  physics::Parameter id{};
  std::optional<std::size_t> species;  ///< index into Setup::species; else all that have no spec of their own
  std::variant<Fixed, Free, Tie, Law, Derived> rule;
  bool shared = false;    ///< from the top level: the shared specs of one name have the same free values
  std::string where;      ///< "file:line"
  bool archived = false;  ///< from an archive, not from the user's own config or command
  std::string system{};   ///< of a class: the specs of one name and system have the same free values

  /// With other collisions, from the top level or as a class.
  [[nodiscard]] bool shares_values() const { return shared || !system.empty(); }
};

/// The names of a spec's free values: its own name, or "<name>.intercept" and "<name>.slope" for a law.
[[nodiscard]] std::vector<std::string> free_names(const ParameterSpec& spec);

}  // namespace rapidiff::job
