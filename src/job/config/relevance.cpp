#include "job/config/relevance.hpp"

#include <algorithm>
#include <cmath>

#include "job/config/parse.hpp"
#include "rapidiff/physics/kinematics.hpp"
#include "rapidiff/physics/yield_model.hpp"

namespace rapidiff::job {
namespace {

using physics::Parameter;

/// A species' fixed values, and the parameters that the fit or a tie will set.
struct KnownValues {
  physics::Parameters given;
  std::vector<Parameter> varied;

  KnownValues(const CollisionConfig& collision, std::size_t species) {
    for (const physics::ParameterInfo& parameter : physics::parameter_table()) {
      const ParameterSpec* spec = find_spec(collision, parameter.id, species);
      if (spec == nullptr) continue;
      if (const auto* fixed = std::get_if<Fixed>(&spec->rule)) {
        given[parameter.id] = fixed->value;
      } else {
        // Which parameters matter does not depend on a varied one's value, so any physical one serves.
        given[parameter.id] = parameter.range.contains(0.5) ? 0.5 : parameter.range.max - 1;
        varied.push_back(parameter.id);
      }
    }
  }

  [[nodiscard]] bool has_source() const { return given[Parameter::N] > 0 || given[Parameter::qg_N] > 0; }
};

std::vector<physics::Bin> bins_of_species(const std::vector<physics::Bin>& bins, std::size_t species) {
  std::vector<physics::Bin> counted;
  std::copy_if(bins.begin(), bins.end(), std::back_inserter(counted),
               [&](const physics::Bin& bin) { return (bin.species >> species & 1) != 0; });
  return counted;
}

}  // namespace

bool has_particles(const CollisionConfig& collision) {
  for (std::size_t s = 0; s < collision.setup.species.size(); ++s) {
    if (KnownValues(collision, s).has_source()) return true;
  }
  return false;
}

std::set<Parameter> missing_parameters(const CollisionConfig& collision,
                                       const std::vector<physics::Bin>& bins) {
  std::set<Parameter> missing;
  for (std::size_t s = 0; s < collision.setup.species.size(); ++s) {
    const KnownValues known(collision, s);
    // Every species' distribution in y is archived, whether the data count it or not.
    std::vector<physics::Bin> counted = bins_of_species(bins, s);
    counted.push_back({.observable = physics::Observable::dN_dy, .rapidity = {0, 1}});
    const physics::Parameters values =
        physics::with_defaults(known.given, physics::beam_rapidity(collision.setup.sqrt_s));
    for (const Parameter id :
         physics::relevant_parameters(collision.setup, counted, known.given, known.varied)) {
      if (std::isnan(values[id])) missing.insert(id);
    }
  }
  return missing;
}

std::vector<std::size_t> slots_behind(const SlotTable& table, std::size_t index,
                                      const CollisionConfig& collision,
                                      const std::vector<physics::Bin>& bins) {
  std::set<std::size_t> read;
  for (std::size_t s = 0; s < collision.setup.species.size(); ++s) {
    const std::vector<physics::Bin> counted = bins_of_species(bins, s);
    if (counted.empty()) continue;
    const KnownValues known(collision, s);
    std::vector<Parameter> relevant =
        physics::relevant_parameters(collision.setup, counted, known.given, known.varied);
    relevant.insert(relevant.end(), {Parameter::N, Parameter::qg_N});  // at 0 they turn a source off
    for (const std::size_t each : table.slots_of[index]) {
      const Slot& slot = table.slots[each];
      if (slot.role != Slot::Role::given || (slot.species >> s & 1) == 0) continue;
      if (std::count(relevant.begin(), relevant.end(), slot.parameter) > 0) read.insert(each);
    }
  }
  return {read.begin(), read.end()};
}

}  // namespace rapidiff::job
