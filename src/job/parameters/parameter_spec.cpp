#include "rapidiff/job/parameter_spec.hpp"

#include <cmath>

#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::job {

double Scale::operator()(const physics::Setup& setup) const {
  switch (variable) {
    case Variable::y_b:
      return std::pow(physics::beam_rapidity(setup.sqrt_s), power);
    case Variable::sqrt_s:
      return std::pow(setup.sqrt_s, power);
    case Variable::log_sqrt_s:
      return std::pow(std::log(setup.sqrt_s), power);
    case Variable::A:
      return std::pow(setup.A, power);
    case Variable::A_projectile:
      return std::pow(setup.nuclei().projectile, power);
    case Variable::A_target:
      return std::pow(setup.nuclei().target, power);
    case Variable::one:
      break;
  }
  return 1;
}

std::vector<std::string> free_names(const ParameterSpec& spec) {
  std::vector<std::string> names;
  if (std::holds_alternative<Free>(spec.rule)) names.push_back(spec.name);
  if (const auto* law = std::get_if<Law>(&spec.rule)) {
    if (std::holds_alternative<Free>(law->intercept)) names.push_back(spec.name + ".intercept");
    if (std::holds_alternative<Free>(law->slope)) names.push_back(spec.name + ".slope");
  }
  return names;
}

}  // namespace rapidiff::job
