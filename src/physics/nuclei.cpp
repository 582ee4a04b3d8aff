#include "physics/nuclei.hpp"

#include <cmath>

#include "physics/catalogue.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {

std::vector<ParameterInfo> nuclear_parameters(Parameter first) {
  using ranges::positive;
  // clang-format off
  return {
    {unnumbered, "thickness", R"(\mathcal{T})", "1", "thickness factor of both nuclei, which multiplies the squared saturation scale", positive, {.nuclear_thickness = true}},
    {unnumbered, "thickness_projectile", R"(\mathcal{T}_\mathrm{p})", "1", "thickness factor of the projectile, which moves towards +y", positive, {.same_as = first}},
    {unnumbered, "thickness_target", R"(\mathcal{T}_\mathrm{t})", "1", "thickness factor of the target, which moves towards -y", positive, {.same_as = first}},
    {unnumbered, "qg_forward", "w_{qg}", "1", "fraction of the qg_N particles that come from the forward fragmentation source", {0, 1, true, true}, {0.5}},
  };
  // clang-format on
}

Parameter forward_share() {
  static const Parameter id = parameter_named("qg_forward");
  return id;
}

Parameter thickness_of(Nucleus nucleus) {
  static const std::array ids{parameter_named("thickness_projectile"), parameter_named("thickness_target")};
  return ids[nucleus];
}

Thicknesses::Thicknesses(const Parameters& values, const Freedoms& varied) {
  const std::size_t first = position(varied, ids[projectile]);
  const std::size_t second = position(varied, ids[target]);
  if (first == varied.size() || second == varied.size()) {
    equal = first == second && values[ids[projectile]] == values[ids[target]];
  } else if (varied[first].origin == varied[second].origin) {
    equal = true;
    ids[target] = ids[projectile];
  }
}

Parameters with_defaults(const Parameters& given, const Setup& setup) {
  static const Parameter both = parameter_named("thickness");
  Parameters p = with_defaults(given, beam_rapidity(setup.sqrt_s));
  const auto fill = [&p](Parameter id, double A) {
    if (std::isnan(p[id])) p[id] = std::cbrt(A);
  };
  const Nuclei A = setup.nuclei();
  fill(thickness_of(projectile), A.projectile);
  fill(thickness_of(target), A.target);
  if (A.projectile == A.target) fill(both, A.target);
  return p;
}

}  // namespace rapidiff::physics
