#include "physics/asymptotic_state.hpp"

#include <stdexcept>

#include "physics/source_model.hpp"

namespace rapidiff::physics {
namespace {

const std::vector<AsymptoticStateInfo>& all_asymptotic_states() {
  using P = Parameter;
  static const std::vector<AsymptoticStateInfo> states{
      {"gfps", {P::T, P::y_s}, {P::T_hat, P::b, P::cd, P::c}, make_gfps_state, make_product_model},
      {"maxwell-juttner", {P::T, P::y_s}, {}, make_maxwell_juettner_state, make_conditional_model},
      {"hagedorn", {P::T, P::y_s, P::hagedorn_n}, {}, make_hagedorn_state, make_conditional_model},
  };
  return states;
}

}  // namespace

const AsymptoticStateInfo& asymptotic_state(std::string_view name) {
  for (const AsymptoticStateInfo& state : all_asymptotic_states()) {
    if (state.name == name) return state;
  }
  throw std::invalid_argument("unknown asymptotic state '" + std::string(name) + "'");
}

std::vector<std::string> asymptotic_state_names() {
  std::vector<std::string> names;
  for (const AsymptoticStateInfo& state : all_asymptotic_states()) names.emplace_back(state.name);
  return names;
}

}  // namespace rapidiff::physics
