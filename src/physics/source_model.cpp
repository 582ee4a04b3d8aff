#include "physics/source_model.hpp"

#include <cmath>

#include "physics/asymptotic_state.hpp"

namespace rapidiff::physics {

std::unique_ptr<SourceModel> make_source_model(const SourceSpec& spec, const Parameters& p) {
  if (std::isfinite(p[Parameter::Dperp_dt])) return make_joint_model(spec, p);
  return asymptotic_state(spec.setup.asymptotic).make_model(spec, p);
}

}  // namespace rapidiff::physics
