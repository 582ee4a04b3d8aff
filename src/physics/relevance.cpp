#include "physics/relevance.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "physics/marginal_fields.hpp"
#include "physics/transverse_nodes.hpp"
#include "rapidiff/physics/kinematics.hpp"
#include "rapidiff/physics/yield_model.hpp"

namespace rapidiff::physics {

std::vector<Parameter> source_dependencies(const SourceSpec& spec, const Parameters& p) {
  const bool sheared = p[Parameter::rho] != 0 || spec.varies(Parameter::rho);
  const bool two_dimensional = !std::isinf(p[Parameter::Dperp_dt]) || spec.varies(Parameter::Dperp_dt);
  const bool transverse = std::any_of(spec.bins.begin(), spec.bins.end(), [&](const Bin& bin) {
    return bin.factor != 0 && looks_at_pT(bin, spec.setup.sqrt_s);
  });
  std::vector<Parameter> all = marginal_parameters(spec.setup, sheared || two_dimensional || transverse);
  all.push_back(Parameter::Dperp_dt);
  if (p[Parameter::alpha] == 0 && !spec.varies(Parameter::alpha)) std::erase(all, Parameter::width);
  return all;
}

std::vector<Parameter> relevant_parameters(const Setup& setup, std::span<const Bin> bins,
                                           const Parameters& given, std::span<const Parameter> varied) {
  Parameters assumed = given;
  for (const Parameter id : varied) assumed[id] = 1;  // any value that turns nothing off
  std::set<Parameter> relevant;
  for (const Source source : {Source::gg, Source::qg}) {
    const Parameters p = source_parameters(source, assumed, beam_rapidity(setup.sqrt_s));
    if (!(p[Parameter::N] > 0)) continue;
    const SourceSpec spec{setup, Species{"any", 1, 1}, source, {bins.begin(), bins.end()}};
    std::vector<Parameter> own = source_dependencies(spec, p);
    own.push_back(Parameter::N);
    for (const Parameter id : own) {
      if (const auto user = user_parameter(source, id)) relevant.insert(origin_of(*user, assumed));
    }
  }
  return {relevant.begin(), relevant.end()};
}

}  // namespace rapidiff::physics
