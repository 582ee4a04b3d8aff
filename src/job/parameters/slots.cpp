#include "job/parameters/slots.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "job/config/parse.hpp"
#include "job/parameters/relevance.hpp"

namespace rapidiff::job {
namespace {

/// The weight of each source in a tie, given the scale of each and that of the tied collision.
std::vector<double> tie_weights(const std::vector<double>& scales, double target) {
  if (scales.size() == 1) return {target / scales.front()};
  const auto count = static_cast<double>(scales.size());
  std::vector<double> weights(scales.size(), 1 / count);
  if (std::all_of(scales.begin(), scales.end(), [&](double s) { return s == scales.front(); }))
    return weights;
  const double mean = std::accumulate(scales.begin(), scales.end(), 0.0) / count;
  double spread = 0;
  for (const double s : scales) spread += (s - mean) * (s - mean);
  for (std::size_t k = 0; k < scales.size(); ++k) weights[k] += (target - mean) * (scales[k] - mean) / spread;
  return weights;
}

class SlotBuilder {
 public:
  explicit SlotBuilder(const Config& config) : collisions_(config.collisions) {}

  SlotTable build() {
    for (const CollisionConfig& collision : collisions_) {
      for (const ParameterSpec& spec : collision.parameters) declare_unknowns(collision, spec);
    }
    for (std::size_t c = 0; c < collisions_.size(); ++c) {
      for (const ParameterSpec& spec : collisions_[c].parameters) given_slot(c, spec);
      // The defaults of the paper's parameters are always archived, and the others' where they matter.
      for (const physics::ParameterInfo& parameter : physics::parameter_table()) find(c, parameter.id, {});
      for (const physics::Parameter id : used_parameters(collisions_[c])) find(c, id, {});
    }
    list_slots_of_collisions();
    mark_used_slots();
    return std::move(table_);
  }

 private:
  void list_slots_of_collisions() {
    const std::vector<Slot>& slots = table_.slots;
    table_.slots_of.resize(collisions_.size());
    for (std::size_t s = 0; s < slots.size(); ++s) table_.slots_of[slots[s].collision].push_back(s);
    // By name, the value for all species comes before those for one, and a law before its coefficients.
    for (std::vector<std::size_t>& list : table_.slots_of) {
      std::sort(list.begin(), list.end(), [&](std::size_t a, std::size_t b) {
        return std::tie(slots[a].parameter, slots[a].name) < std::tie(slots[b].parameter, slots[b].name);
      });
    }
  }

  void mark_used_slots() {
    std::vector<Slot>& slots = table_.slots;
    for (std::size_t c = 0; c < collisions_.size(); ++c) {
      for (const std::size_t s : slots_behind(table_, c, collisions_[c], {widest_bin}))
        slots[s].unused = false;
    }
    for (auto slot = slots.rbegin(); slot != slots.rend(); ++slot) {
      for (const Slot::Term& term : slot->terms) slots[term.slot].unused &= slot->unused;
    }
  }

  static std::string label(const CollisionConfig& collision, const ParameterSpec& spec,
                           const std::string& name) {
    return spec.shared ? name : (spec.system.empty() ? collision.name : spec.system) + "." + name;
  }

  void declare_unknowns(const CollisionConfig& collision, const ParameterSpec& spec) {
    const auto declare = [&](const std::string& name, const Free* free, double weight) {
      const std::string key = label(collision, spec, name);
      if (free != nullptr && unknown_of_.emplace(key, table_.unknowns.size()).second) {
        table_.unknowns.push_back({name,
                                   key,
                                   *free,
                                   spec.shares_values(),
                                   physics::info(collision.setup, spec.id).small / weight,
                                   {},
                                   spec.system});
      }
    };
    declare(spec.name, std::get_if<Free>(&spec.rule), 1);
    if (const auto* law = std::get_if<Law>(&spec.rule)) {
      declare(spec.name + ".intercept", std::get_if<Free>(&law->intercept), 1);
      declare(spec.name + ".slope", std::get_if<Free>(&law->slope), law->scale(collision.setup));
    }
  }

  std::size_t add(Slot slot) {
    const std::size_t index = table_.slots.size();
    const physics::Setup& setup = collisions_[slot.collision].setup;
    slot.range = physics::info(setup, slot.parameter).range;
    slot.counts_particles = physics::base_parameter(setup, slot.parameter) == physics::Parameter::N;
    if (slot.unknown) {
      slot.depends = {*slot.unknown};
      table_.unknowns[*slot.unknown].slots.push_back(index);
    }
    for (const Slot::Term& term : slot.terms) {
      const std::vector<std::size_t>& more = table_.slots[term.slot].depends;
      slot.depends.insert(slot.depends.end(), more.begin(), more.end());
    }
    std::sort(slot.depends.begin(), slot.depends.end());
    slot.depends.erase(std::unique(slot.depends.begin(), slot.depends.end()), slot.depends.end());
    slot.first_derivative = derivative_count_;
    derivative_count_ += slot.depends.size();
    slot_of_[{slot.collision, slot.name}] = index;
    table_.slots.push_back(std::move(slot));
    return index;
  }

  /// Sets a slot whose rule is Fixed or Free.
  template <class Rule>
  void set_plain(Slot& slot, const ParameterSpec& spec, const Rule& rule) const {
    if (const auto* fixed = std::get_if<Fixed>(&rule)) {
      slot.constant = fixed->value;
    } else {
      slot.unknown = unknown_of_.at(label(collisions_[slot.collision], spec, slot.name));
    }
  }

  std::vector<Slot::Term> law_terms(const Slot& slot, const ParameterSpec& spec, const Law& law) {
    const auto coefficient = [&](const char* suffix, const std::variant<Fixed, Free>& rule) {
      Slot part = slot;
      part.name += suffix;
      part.role = Slot::Role::coefficient;
      set_plain(part, spec, rule);
      return add(std::move(part));
    };
    return {{coefficient(".intercept", law.intercept), 1},
            {coefficient(".slope", law.slope), law.scale(collisions_[slot.collision].setup)}};
  }

  std::vector<Slot::Term> tie_terms(std::size_t c, const ParameterSpec& spec, const Tie& tie) {
    std::vector<double> scales;
    scales.reserve(tie.from.size());
    for (const std::size_t source : tie.from) scales.push_back(tie.scale(collisions_[source].setup));
    const std::vector<double> weights = tie_weights(scales, tie.scale(collisions_[c].setup));
    std::vector<Slot::Term> terms;
    for (std::size_t k = 0; k < weights.size(); ++k) {
      terms.push_back({find(tie.from[k], spec.id, spec.species).value(), weights[k]});
    }
    return terms;
  }

  void set_formula(Slot& slot, const ParameterSpec& spec, const Derived& rule) {
    for (const physics::Parameter id : parameters_in(rule, collisions_[slot.collision].setup))
      slot.terms.push_back({find(slot.collision, id, species_read_by(spec, id)).value(), 0});
    const std::vector<std::string> names = rule.formula.variables();
    std::vector<numerics::Expression> outputs{rule.formula};
    for (const std::string& name : names) outputs.push_back(rule.formula.derivative(name));
    slot.formula = table_.formulas.size();
    slot.where = rule.where;
    table_.formulas.emplace_back(outputs, "", names);
  }

  std::size_t given_slot(std::size_t c, const ParameterSpec& spec) {
    if (const auto known = slot_of_.find({c, spec.name}); known != slot_of_.end()) return known->second;
    Slot slot{.collision = c, .name = spec.name, .parameter = spec.id, .where = spec.where};
    if (spec.species) slot.species = std::uint64_t{1} << *spec.species;
    for (const ParameterSpec& other : collisions_[c].parameters) {
      if (!spec.species && other.id == spec.id && other.species) {
        slot.species &= ~(std::uint64_t{1} << *other.species);
      }
    }
    if (const auto* tie = std::get_if<Tie>(&spec.rule)) {
      slot.terms = tie_terms(c, spec, *tie);
    } else if (const auto* law = std::get_if<Law>(&spec.rule)) {
      slot.terms = law_terms(slot, spec, *law);
    } else if (const auto* derived = std::get_if<Derived>(&spec.rule)) {
      set_formula(slot, spec, *derived);
    } else {
      set_plain(slot, spec, spec.rule);
    }
    return add(std::move(slot));
  }

  /// The slot that holds a parameter of one species, or of the species without a value of their own.
  std::optional<std::size_t> find(std::size_t c, physics::Parameter id, std::optional<std::size_t> species) {
    if (const ParameterSpec* spec = find_spec(collisions_[c], id, species)) return given_slot(c, *spec);

    const physics::Setup& setup = collisions_[c].setup;
    const physics::ParameterInfo info = physics::info(setup, id);
    const std::optional<physics::Parameter> other = stand_in(setup, id);
    const bool copies = other && spec_behind(collisions_[c], id, species) != nullptr;
    if (other && (!info.fallback.same_as || (species && copies))) return find(c, *other, species);
    Slot slot{.collision = c, .name = std::string(info.name), .parameter = id, .role = Slot::Role::fallback};
    if (const auto known = slot_of_.find({c, slot.name}); known != slot_of_.end()) return known->second;
    if (copies) {
      slot.terms = {{find(c, *other, {}).value(), 1}};
    } else {
      slot.constant = default_value(setup, id);
      if (std::isnan(slot.constant)) return {};
    }
    return add(std::move(slot));
  }

  const std::vector<CollisionConfig>& collisions_;
  SlotTable table_;
  std::map<std::string, std::size_t> unknown_of_;
  std::map<std::pair<std::size_t, std::string>, std::size_t> slot_of_;
  std::size_t derivative_count_ = 0;
};

}  // namespace

SlotTable build_slots(const Config& config) { return SlotBuilder(config).build(); }

}  // namespace rapidiff::job
