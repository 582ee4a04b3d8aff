#include "rapidiff/physics/parameters.hpp"

#include <cmath>
#include <stdexcept>

#include "physics/catalogue.hpp"
#include "physics/nuclei.hpp"

namespace rapidiff::physics {
namespace {

/// The parameters of the equation and of the sources, which belong to no one ingredient.
std::vector<ParameterInfo> common_parameters() {
  using enum Parameter;
  using ranges::not_negative;
  constexpr Range duration{0, longest_time, true, true};
  constexpr double few_particles = 10;  // below the yield of any collision
  // clang-format off
  return {
    {N, "N", "N", "1", "number of particles from the central source; 0 turns it off", not_negative, {0.0}, few_particles},
    {D_dt, "D_dt", R"(D_\parallel\Delta t)", "1", "longitudinal diffusion coefficient times the duration of the collision", duration, no_default},
    {Dperp_dt, "Dperp_dt", R"(D_\perp\Delta t)", "1", "transverse diffusion coefficient times the duration; infinite means instant transverse equilibrium", {0, ranges::unbounded, true, true}, {ranges::unbounded}},
    {rho, "rho", R"(\rho)", "1", "strength of the off-diagonal diffusion, which couples longitudinal and transverse rapidity", {-1, 1, false, false}, {0.0}},
    {qg_N, "qg_N", "N_{qg}", "1", "total number of particles from the two fragmentation sources; 0 turns them off", not_negative, {0.0}, few_particles},
    {qg_D_dt, "qg_D_dt", R"(D_{qg}\Delta t)", "1", "longitudinal diffusion coefficient of the fragmentation sources, times the duration", duration, no_default},
    {qg_T, "qg_T", "T_{qg}", "GeV", "temperature of the fragmentation sources' asymptotic state", ranges::positive, {.same_as = T}},
    {qg_y_s, "qg_y_s", "y_{s,qg}", "1", "largest rapidity of the Bjorken flow for the fragmentation sources", {0, ranges::rapidity.max, true, true}, {.beam_rapidity = true}},
    {unnumbered, "y_eq", R"(y_\mathrm{eq})", "1", "rapidity at which the built-in asymptotic states and the diffusivity's bump are centred", ranges::rapidity, {0.0}},
  };
  // clang-format on
}

std::vector<ParameterInfo> collect_parameters() {
  std::vector<ParameterInfo> all(parameter_count);
  const auto add = [&](const std::vector<ParameterInfo>& more) {
    for (ParameterInfo parameter : more) {
      if (parameter.id == unnumbered) {
        parameter.id = static_cast<Parameter>(all.size());
        all.emplace_back();
      }
      all[static_cast<std::size_t>(parameter.id)] = parameter;
    }
  };
  add(common_parameters());
  for (const Entry& entry : catalogue()) add(entry.new_parameters);
  add(nuclear_parameters(static_cast<Parameter>(all.size())));
  return all;
}

}  // namespace

std::span<const ParameterInfo> built_in_parameters() {
  static const std::vector<ParameterInfo> all = collect_parameters();
  return all;
}

std::span<const ParameterInfo> parameter_table() { return built_in_parameters().first(parameter_count); }

const ParameterInfo& info(Parameter id) {
  const auto index = static_cast<std::size_t>(id);
  if (index >= built_in_parameters().size()) throw std::out_of_range("not a built-in parameter");
  return built_in_parameters()[index];
}

std::optional<Parameter> find_parameter(std::string_view name) {
  for (const ParameterInfo& parameter : built_in_parameters()) {
    if (parameter.name == name) return parameter.id;
  }
  return std::nullopt;
}

Parameter parameter_named(std::string_view name) {
  const std::optional<Parameter> id = find_parameter(name);
  if (!id) throw std::logic_error("no ingredient declares the parameter " + std::string(name));
  return *id;
}

// A default copies only a parameter before it.
Parameters with_defaults(Parameters given, double y_b) {
  for (const ParameterInfo& parameter : built_in_parameters()) {
    double& value = given[parameter.id];
    if (!std::isnan(value)) continue;
    const Default& fallback = parameter.fallback;
    if (fallback.value) value = *fallback.value;
    if (fallback.same_as) value = given[*fallback.same_as];
    if (fallback.beam_rapidity) value = y_b;
  }
  return given;
}

}  // namespace rapidiff::physics
