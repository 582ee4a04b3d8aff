#include "rapidiff/physics/parameters.hpp"

#include <cmath>

namespace rapidiff::physics {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();
constexpr Range positive{0, unbounded, false, false};
constexpr Range not_negative{0, unbounded, true, false};
// Far beyond any use, and short of where the solvers would overflow or their grids end.
constexpr Range duration{0, longest_time, true, true};
constexpr Range flow_rapidity{0, 50, true, true};
constexpr double few_particles = 10;  // below the yield of any collision
constexpr Default required{};
constexpr Default beam{.beam_rapidity = true};

// A default may copy only a parameter above it.
// clang-format off
constexpr std::array<ParameterInfo, parameter_count> all_parameters{{
    {Parameter::N, "N", "N", "1", "particles from the central source; 0 turns it off", not_negative, {0.0}, few_particles},
    {Parameter::D_dt, "D_dt", R"(D_\parallel\Delta t)", "1", "longitudinal diffusivity times duration", duration, required},
    {Parameter::alpha, "alpha", R"(\alpha)", "1", "change of the diffusivity at mid-rapidity", {-1, longest_time, true, true}, {0.0}},
    {Parameter::width, "width", "w", "1", "width of that change, as in exp(-y^2/width)", positive, beam},
    {Parameter::T_hat, "T_hat", R"(\hat{T})", "GeV", "slope of the GFPS transverse spectrum", positive, required},
    {Parameter::b, "b", "b", "GeV", "energy at which the GFPS turns into a power law", positive, required},
    {Parameter::cd, "cd", "cd", "1", "exponent of the GFPS power-law tail", positive, required},
    {Parameter::c, "c", "c", "1", "outer exponent of the GFPS", positive, {5.0}},
    {Parameter::T, "T", "T", "GeV", "temperature of the central asymptotic state", positive, {.same_as = Parameter::T_hat}},
    {Parameter::y_s, "y_s", "y_s", "1", "largest rapidity of the Bjorken flow; 0 means no flow", flow_rapidity, beam},
    {Parameter::Q0sq, "Q0sq", "Q_0^2", "GeV^2", "scale of gluon saturation", positive, {0.2025}},
    {Parameter::lambda, "lambda", R"(\lambda)", "1", "exponent of the saturation scale in x", {0, 1, true, true}, {0.2}},
    {Parameter::hagedorn_n, "hagedorn_n", "n", "1", "exponent of the Hagedorn state", {-unbounded, -3, false, false}, {-8.0}},
    {Parameter::Dperp_dt, "Dperp_dt", R"(D_\perp\Delta t)", "1", "transverse diffusivity times duration", {0, unbounded, true, true}, {unbounded}},
    {Parameter::rho, "rho", R"(\rho)", "1", "strength of the off-diagonal diffusion", {-1, 1, false, false}, {0.0}},
    {Parameter::qg_N, "qg_N", "N_{qg}", "1", "particles from both fragmentation sources; 0 turns them off", not_negative, {0.0}, few_particles},
    {Parameter::qg_D_dt, "qg_D_dt", R"(D_{qg}\Delta t)", "1", "D_dt of the fragmentation sources", duration, required},
    {Parameter::qg_T, "qg_T", "T_{qg}", "GeV", "T of the fragmentation sources", positive, {.same_as = Parameter::T}},
    {Parameter::qg_y_s, "qg_y_s", "y_{s,qg}", "1", "y_s of the fragmentation sources", flow_rapidity, beam},
}};
// clang-format on

static_assert(
    [] {
      for (std::size_t i = 0; i < parameter_count; ++i) {
        if (all_parameters[i].id != static_cast<Parameter>(i)) return false;
      }
      return true;
    }(),
    "the table must follow the order of enum Parameter");

}  // namespace

std::span<const ParameterInfo> parameter_table() { return all_parameters; }

const ParameterInfo& info(Parameter id) { return all_parameters[static_cast<std::size_t>(id)]; }

std::optional<Parameter> find_parameter(std::string_view name) {
  for (const ParameterInfo& parameter : all_parameters) {
    if (parameter.name == name) return parameter.id;
  }
  return std::nullopt;
}

Parameters with_defaults(Parameters given, double y_b) {
  for (const ParameterInfo& parameter : all_parameters) {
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
