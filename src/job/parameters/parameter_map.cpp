#include "job/parameters/parameter_map.hpp"

#include <algorithm>
#include <cmath>

namespace rapidiff::job {
namespace {

/// The weighted sum of a slot's terms.
double sum_of_terms(const Slot& slot, const std::vector<double>& value) {
  double sum = 0;
  for (const Slot::Term& term : slot.terms) {
    if (std::isinf(value[term.slot])) return value[term.slot];  // Dperp_dt; a line would give inf - inf
    sum += term.weight * value[term.slot];
  }
  // A line through equal values, such as alpha = -1, must not leave their range by rounding.
  const double first = value[slot.terms.front().slot];
  return std::abs(sum - first) <= 1e-12 * std::abs(first) ? first : sum;
}

double hold_within(const physics::Range& range, double x) {
  constexpr double open_edge_margin = 1e-3;  // the model is singular on an edge that is not allowed
  if (range.contains(x)) return x;
  if (x <= range.min) return range.min + (range.min_allowed ? 0 : open_edge_margin);
  return range.max - (range.max_allowed ? 0 : open_edge_margin);
}

/// Leaves the formula's value in values.outputs[0], and its derivative by each term after that.
double evaluate_formula(const Slot& slot, std::size_t formula, SlotValues& values) {
  const std::size_t n = slot.terms.size();
  for (std::size_t k = 0; k < n; ++k) values.arguments[k] = values.value[slot.terms[k].slot];
  values.formulas[formula].evaluate(std::span(values.arguments).first(n),
                                    std::span(values.outputs).first(n + 1));
  // NaN would mean "not given", and bring in a default. No parameter has -infinity in its range.
  return std::isnan(values.outputs[0]) ? -HUGE_VAL : values.outputs[0];
}

}  // namespace

bool ParameterMap::is_unused(std::size_t unknown) const {
  const std::vector<std::size_t>& places = unknowns()[unknown].slots;
  return std::all_of(places.begin(), places.end(), [&](std::size_t s) { return slots()[s].unused; });
}

std::vector<double> ParameterMap::initial() const {
  std::vector<double> values;
  values.reserve(unknowns().size());
  for (const Unknown& unknown : unknowns()) values.push_back(unknown.free.initial());
  return values;
}

SlotValues ParameterMap::resolve(std::span<const double> unknowns) const {
  SlotValues values;
  values.value.resize(slots().size());
  values.unheld.resize(slots().size());
  values.formulas = table_->formulas;
  for (const Slot& slot : slots())
    values.arguments.resize(std::max(values.arguments.size(), slot.terms.size()));
  values.outputs.resize(values.arguments.size() + 1);
  if (!slots().empty())
    values.derivatives.resize(slots().back().first_derivative + slots().back().depends.size());
  for (std::size_t s = 0; s < slots().size(); ++s) update(s, unknowns, values);
  return values;
}

void ParameterMap::update(std::size_t index, std::span<const double> unknowns, SlotValues& values) const {
  const Slot& slot = slots()[index];
  double* gradient = values.derivatives.data() + slot.first_derivative;
  if (slot.terms.empty() && !slot.formula) {
    values.value[index] = values.unheld[index] = slot.unknown ? unknowns[*slot.unknown] : slot.constant;
    if (slot.unknown) *gradient = 1;
    return;
  }
  // A tie extrapolates, and is clamped to the physical range. A formula that leaves it is at fault.
  values.unheld[index] =
      slot.formula ? evaluate_formula(slot, *slot.formula, values) : sum_of_terms(slot, values.value);
  values.value[index] = slot.formula ? values.unheld[index] : hold_within(slot.range, values.unheld[index]);
  std::fill_n(gradient, slot.depends.size(), 0.0);
  if (values.value[index] != values.unheld[index] || std::isinf(values.value[index])) return;
  for (std::size_t t = 0; t < slot.terms.size(); ++t) {
    const Slot& source = slots()[slot.terms[t].slot];
    const double weight = slot.formula ? values.outputs[t + 1] : slot.terms[t].weight;
    for (std::size_t j = 0, k = 0; j < source.depends.size(); ++j) {
      while (slot.depends[k] != source.depends[j]) ++k;
      if (values.gradient(source)[j] != 0) gradient[k] += weight * values.gradient(source)[j];
    }
  }
}

SpeciesValues ParameterMap::parameters(std::size_t collision, const SlotValues& values) const {
  SpeciesValues parameters(config_->collisions[collision].setup.species.size());
  for (const std::size_t index : slots_of(collision)) {
    const Slot& slot = slots()[index];
    if (slot.role != Slot::Role::given) continue;
    for (std::size_t s = 0; s < parameters.size(); ++s) {
      if ((slot.species >> s & 1) != 0) parameters[s][slot.parameter] = values.value[index];
    }
  }
  return parameters;
}

std::vector<std::size_t> ParameterMap::moved_by(std::size_t collision,
                                                std::span<const std::size_t> unknowns) const {
  std::vector<std::size_t> moved;
  for (const std::size_t index : slots_of(collision)) {
    if (slots()[index].role == Slot::Role::given && depends_on(slots()[index], unknowns))
      moved.push_back(index);
  }
  return moved;
}

physics::YieldModel ParameterMap::model(std::size_t collision, std::span<const physics::Bin> bins,
                                        const SlotValues& values, std::span<const std::size_t> varied,
                                        physics::Resolution resolution) const {
  std::vector<physics::Varied> list;
  for (const std::size_t index : varied) {
    const Slot& slot = slots()[index];
    list.push_back({slot.parameter, slot.species});
    if (slot.unknown)
      list.back().bounds = {unknowns()[*slot.unknown].free.min, unknowns()[*slot.unknown].free.max};
  }
  return {config_->collisions[collision].setup, bins, parameters(collision, values), list, resolution};
}

std::string ParameterMap::path(const Slot& slot) const {
  return collision_path(config_->collisions[slot.collision]) + "/parameters/" + slot.name;
}

std::string ParameterMap::label(const Slot& slot) const {
  return config_->collisions[slot.collision].name + "." + slot.name;
}

bool depends_on(const Slot& slot, std::span<const std::size_t> unknowns) {
  return std::any_of(slot.depends.begin(), slot.depends.end(), [&](std::size_t unknown) {
    return std::binary_search(unknowns.begin(), unknowns.end(), unknown);
  });
}

}  // namespace rapidiff::job
