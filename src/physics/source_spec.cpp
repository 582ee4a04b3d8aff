#include "physics/source_spec.hpp"

#include <algorithm>
#include <cmath>

namespace rapidiff::physics {

bool SourceSpec::varies(Parameter id) const {
  return std::find(varied.begin(), varied.end(), id) != varied.end();
}

std::optional<Parameter> user_parameter(Source source, Parameter id) {
  if (source == Source::gg) return id;
  switch (id) {
    case Parameter::N:
      return Parameter::qg_N;
    case Parameter::D_dt:
      return Parameter::qg_D_dt;
    case Parameter::T:
      return Parameter::qg_T;
    case Parameter::y_s:
      return Parameter::qg_y_s;
    case Parameter::alpha:
    case Parameter::width:
      return std::nullopt;
    default:
      return id;
  }
}

Parameters source_parameters(Source source, const Parameters& given, double y_b) {
  const Parameters complete = with_defaults(given, y_b);
  if (source == Source::gg) return complete;
  Parameters own;
  for (const ParameterInfo& parameter : parameter_table()) {
    if (const auto user = user_parameter(source, parameter.id)) own[parameter.id] = complete[*user];
  }
  return with_defaults(own, y_b);
}

Parameter origin_of(Parameter id, const Parameters& given) {
  const std::optional<Parameter> copied = info(id).fallback.same_as;
  return copied && std::isnan(given[id]) ? origin_of(*copied, given) : id;
}

}  // namespace rapidiff::physics
