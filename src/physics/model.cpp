// A collision's sources. gg and qg are those of Rizzi and Wolschin (arXiv:2408.12532).

#include "rapidiff/physics/model.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "physics/catalogue.hpp"
#include "physics/evolution/faults.hpp"
#include "physics/nuclei.hpp"
#include "rapidiff/physics/kinematics.hpp"
#include "rapidiff/physics/yield_model.hpp"

namespace rapidiff::physics {
namespace {

const Choice& constant_one() {
  static const Choice one{"formula", numerics::Expression(1)};
  return one;
}

/// `own`, with what it leaves empty taken from `usual`.
Ingredients completed(Ingredients own, const Ingredients& usual) {
  if (own.asymptotic.empty()) {
    own.asymptotic = usual.asymptotic;
    own.rapidity = usual.rapidity;
    own.transverse = usual.transverse;
  }
  for (const auto part :
       {&Ingredients::initial, &Ingredients::diffusivity, &Ingredients::transverse_diffusivity}) {
    if ((own.*part).name.empty()) own.*part = usual.*part;
  }
  return own;
}

Ingredients central_ingredients(const Setup& setup) {
  const Ingredients paper{{"gluon"}, setup.asymptotic, setup.central.rapidity, setup.central.transverse,
                          {"bump"},  constant_one()};
  return completed(setup.central, paper);
}

/// A source that is only asked what its ingredients declare, which is the same for any species.
Component declared(const Setup& setup, const SourceTerm& source, const SourceParameters& own,
                   std::span<const Parameter> varied, std::vector<Bin> bins = {}) {
  const Species species = setup.species.empty() ? default_species().front() : setup.species.front();
  return {setup, species, source, own.values(), freedoms_of(setup, own, varied), std::move(bins)};
}

/// qg with its mirror image if that is the backward source, and else qg and gq.
std::vector<SourceTerm> fragmentation_sources(const Setup& setup, const Parameters& given,
                                              std::span<const Parameter> varied) {
  SourceTerm source = source_term(setup, Source::qg);
  const SourceParameters own(setup, source, given, varied);
  const Freedoms freedoms = freedoms_of(setup, own, varied);
  const bool fixed_share = !contains(freedoms, forward_share());
  if (fixed_share && own.values()[forward_share()] == 0.5 && Thicknesses(own.values(), freedoms).equal &&
      declared(setup, source, own, varied).has_even_equation())
    return {source};

  std::vector<SourceTerm> pair;
  source.with_mirror_image = false;
  for (const int direction : {1, -1}) {
    source.name = direction > 0 ? "qg" : "gq";
    source.ingredients.initial = {direction > 0 ? "valence-forward" : "valence-backward"};
    source.direction = direction;
    source.share = source.share_at(own.values());
    if (!fixed_share || source.share != 0) pair.push_back(source);
  }
  return pair;
}

}  // namespace

double SourceTerm::share_at(const Parameters& p) const {
  return direction == 0 ? share : direction > 0 ? p[forward_share()] : 1 - p[forward_share()];
}

std::vector<std::pair<std::string, double>> collision_constants(const Setup& setup) {
  std::vector<std::pair<std::string, double>> constants{{"sqrt_s", setup.sqrt_s},
                                                        {"y_b", beam_rapidity(setup.sqrt_s)},
                                                        {"A", setup.A},
                                                        {"A_projectile", setup.nuclei().projectile},
                                                        {"A_target", setup.nuclei().target}};
  constants.insert(constants.end(), setup.properties.begin(), setup.properties.end());
  return constants;
}

SourceTerm source_term(const Setup& setup, Source source) {
  Ingredients ingredients = central_ingredients(setup);
  if (source == Source::gg) return {"gg", ingredients};
  ingredients.initial = {"valence-forward"};
  ingredients.diffusivity = constant_one();
  return {"qg", ingredients, "qg_", Parameter::qg_N, 1, true};
}

std::vector<SourceTerm> sources_of(const Setup& setup, const Parameters& given,
                                   std::span<const Parameter> varied) {
  const auto is_on = [&](Parameter number) {
    return given[number] > 0 || std::find(varied.begin(), varied.end(), number) != varied.end();
  };
  std::vector<SourceTerm> sources;
  if (is_on(Parameter::N)) sources.push_back(source_term(setup, Source::gg));
  if (is_on(Parameter::qg_N)) {
    for (SourceTerm& source : fragmentation_sources(setup, given, varied))
      sources.push_back(std::move(source));
  }
  for (const FurtherSource& source : setup.sources) {
    const std::optional<Parameter> number = find_parameter(setup, source.name + "_N");
    if (!number || !is_on(*number)) continue;
    sources.push_back(
        {source.name, completed(source.ingredients, central_ingredients(setup)), source.name + "_", *number});
  }
  return sources;
}

SourceTraits traits_of(const Setup& setup, const SourceTerm& source, const Parameters& given,
                       std::span<const Parameter> varied) {
  const SourceParameters own(setup, source, given, varied);
  const Component component = declared(setup, source, own, varied);
  SourceTraits traits{{},
                      component.has_even_yields(),
                      component.has_single_pT(),
                      std::isfinite(own.values()[Parameter::Dperp_dt])};
  for (const Ingredient* part : component.state().parts()) {
    for (const Parameter id : part->parameters()) traits.state_parameters.push_back(own.origin(id));
  }
  return traits;
}

std::vector<Parameter> relevant_parameters(const Setup& setup, std::span<const Bin> bins,
                                           const Parameters& given, std::span<const Parameter> varied) {
  std::set<Parameter> relevant;
  for (const SourceTerm& source : sources_of(setup, given, varied)) {
    const SourceParameters own(setup, source, given, varied);
    relevant.insert(source.number);
    const Component component = declared(setup, source, own, varied, {bins.begin(), bins.end()});
    std::vector<Parameter> read = component.parameters();
    if (source.with_mirror_image) read.push_back(thickness_of(projectile));
    if (source.with_mirror_image || source.direction != 0) read.push_back(forward_share());
    for (const Parameter id : read) {
      const Parameter origin = own.origin(id);
      const bool from_mass_number = info(setup, origin).fallback.nuclear_thickness &&
                                    std::isnan(given[origin]) && std::ranges::count(varied, origin) == 0 &&
                                    !std::isnan(own.values()[id]);
      if (!from_mass_number) relevant.insert(origin);
    }
  }
  return {relevant.begin(), relevant.end()};
}

std::optional<Fault> find_fault(const Setup& setup, const Species& species, const SourceTerm& source,
                                const Parameters& given, std::span<const Parameter> varied) {
  const SourceParameters own(setup, source, given, varied);
  const Component component(setup, species, source, own.values(), freedoms_of(setup, own, varied));
  std::optional<Fault> fault = find_fault(component, component.fixed());
  for (std::size_t k = 0; fault && k < fault->parameters.size(); ++k)
    fault->parameters[k] = own.origin(fault->parameters[k]);
  return fault;
}

}  // namespace rapidiff::physics
