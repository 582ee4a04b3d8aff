#pragma once

#include <array>
#include <cstddef>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <string_view>

namespace rapidiff::physics {

/// The largest D_dt, alpha or time of a snapshot. The solvers square their product.
inline constexpr double longest_time = 1e16;

/// The parameters of the paper's model, in the order of parameter_table(). Those of the other ingredients,
/// and then the user's own, have the numbers that follow; find_parameter() gives them.
enum class Parameter {
  N,
  D_dt,
  alpha,
  width,
  T_hat,
  b,
  cd,
  c,
  T,
  y_s,
  Q0sq,
  lambda,
  hagedorn_n,
  Dperp_dt,
  rho,
  qg_N,
  qg_D_dt,
  qg_T,
  qg_y_s
};
inline constexpr std::size_t parameter_count = static_cast<std::size_t>(Parameter::qg_y_s) + 1;

/// The physical range of a parameter.
struct Range {
  double min;
  double max;
  bool min_allowed;
  bool max_allowed;

  [[nodiscard]] bool contains(double x) const {
    return (min_allowed ? x >= min : x > min) && (max_allowed ? x <= max : x < max);
  }
};

/// What a parameter is when the user gives no value: at most one of these is set.
struct Default {
  std::optional<double> value{};
  std::optional<Parameter> same_as{};
  bool beam_rapidity = false;
  bool nuclear_thickness = false;  ///< A^(1/3) of each nucleus
};

struct ParameterInfo {
  Parameter id;
  std::string_view name;
  std::string_view latex;
  std::string_view unit;  ///< "GeV", "GeV^2" or "1"
  std::string_view description;
  Range range;
  Default fallback;
  /// A size below which the yields are about linear in the parameter, so that no start needs to lie lower.
  double small = 0.01;
};

/// The parameters that `enum Parameter` names.
[[nodiscard]] std::span<const ParameterInfo> parameter_table();
/// Those, followed by the parameters of all other ingredients.
[[nodiscard]] std::span<const ParameterInfo> built_in_parameters();
/// Of a built-in parameter; model.hpp has the same for the user's own.
[[nodiscard]] const ParameterInfo& info(Parameter id);
[[nodiscard]] std::optional<Parameter> find_parameter(std::string_view name);

/// A value for each parameter; NaN, the initial state, means "not given".
class Parameters {
 public:
  Parameters() { first_.fill(not_given); }
  [[nodiscard]] double operator[](Parameter id) const {
    if (const auto i = static_cast<std::size_t>(id); i < first_.size()) return first_[i];
    const auto found = further_.find(id);
    return found == further_.end() ? not_given : found->second;
  }
  double& operator[](Parameter id) {
    const auto i = static_cast<std::size_t>(id);
    return i < first_.size() ? first_[i] : further_.try_emplace(id, not_given).first->second;
  }

 private:
  static constexpr double not_given = std::numeric_limits<double>::quiet_NaN();
  std::array<double, 64> first_{};  ///< enough for most models, whose copies then allocate nothing
  std::map<Parameter, double> further_;
};

/// Fills in the defaults. Parameters that have none stay NaN, and so do the thicknesses; see model.hpp.
[[nodiscard]] Parameters with_defaults(Parameters given, double y_b);

}  // namespace rapidiff::physics
