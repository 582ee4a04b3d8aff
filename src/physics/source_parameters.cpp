#include "physics/source_parameters.hpp"

#include <algorithm>
#include <cmath>

#include "physics/catalogue.hpp"

namespace rapidiff::physics {
namespace {

bool is_built_in(Parameter id) { return static_cast<std::size_t>(id) < built_in_parameters().size(); }

Parameter own_parameter(std::size_t index) {
  return static_cast<Parameter>(built_in_parameters().size() + index);
}

const std::string& own_name(const Setup& setup, Parameter id) {
  return setup.own_parameters.at(static_cast<std::size_t>(id) - built_in_parameters().size());
}

/// The parameter that `id` replaces for the sources with this prefix. qg has only the built-in ones.
std::optional<Parameter> replaced_by(const Setup& setup, Parameter id, std::string_view prefix) {
  const std::string_view name = is_built_in(id) ? info(id).name : own_name(setup, id);
  if (prefix.empty() || !name.starts_with(prefix) || is_built_in(id) != (prefix == "qg_")) return {};
  const std::string_view base = name.substr(prefix.size());
  return is_built_in(id) ? find_parameter(base) : find_parameter(setup, base);
}

}  // namespace

std::optional<Parameter> find_parameter(const Setup& setup, std::string_view name) {
  const auto own = std::find(setup.own_parameters.begin(), setup.own_parameters.end(), name);
  if (own == setup.own_parameters.end()) return find_parameter(name);
  return own_parameter(own - setup.own_parameters.begin());
}

Parameter base_parameter(const Setup& setup, Parameter id) {
  if (is_built_in(id)) return replaced_by(setup, id, "qg_").value_or(id);
  for (const FurtherSource& source : setup.sources) {
    if (const auto base = replaced_by(setup, id, source.name + "_")) return *base;
  }
  return id;
}

ParameterInfo info(const Setup& setup, Parameter id) {
  if (is_built_in(id)) return info(id);
  const Parameter base = base_parameter(setup, id);
  ParameterInfo own =
      is_built_in(base)
          ? info(base)
          : ParameterInfo{id, "", "", "1", "a parameter of the config's formulas", ranges::any, {}};
  own.id = id;
  own.name = own_name(setup, id);
  own.fallback = no_default;
  return own;
}

std::vector<ParameterInfo> all_parameters(const Setup& setup) {
  std::vector<ParameterInfo> all(built_in_parameters().begin(), built_in_parameters().end());
  for (std::size_t k = 0; k < setup.own_parameters.size(); ++k) all.push_back(info(setup, own_parameter(k)));
  return all;
}

SourceParameters::SourceParameters(const Setup& setup, const SourceTerm& source, const Parameters& given,
                                   std::span<const Parameter> varied) {
  const auto is_given = [&](Parameter id) {
    return !std::isnan(given[id]) || std::find(varied.begin(), varied.end(), id) != varied.end();
  };
  const std::size_t count = built_in_parameters().size() + setup.own_parameters.size();
  std::vector<Parameter> read(count);
  for (std::size_t i = 0; i < count; ++i) read[i] = static_cast<Parameter>(i);
  for (std::size_t i = 0; i < count; ++i) {
    const auto id = static_cast<Parameter>(i);
    const std::optional<Parameter> base = replaced_by(setup, id, source.prefix);
    if (base && (is_built_in(id) || is_given(id))) read[static_cast<std::size_t>(*base)] = id;
  }
  read[static_cast<std::size_t>(Parameter::N)] = source.number;

  const Parameters complete = with_defaults(given, setup);
  for (std::size_t i = 0; i < count; ++i) {
    Parameter origin = read[i];
    // Without T, a further source takes its own T_hat; qg_T falls back on the plain T.
    while (!is_given(origin) && is_built_in(origin) && info(origin).fallback.same_as) {
      const Parameter copied = *info(origin).fallback.same_as;
      const Parameter own = read[static_cast<std::size_t>(copied)];
      origin = is_built_in(own) ? copied : own;
    }
    origins_.push_back(origin);
    values_[static_cast<Parameter>(i)] = complete[is_given(origin) ? origin : read[i]];
  }
}

}  // namespace rapidiff::physics
