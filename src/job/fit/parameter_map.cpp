#include "job/fit/parameter_map.hpp"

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
  if (!slots().empty())
    values.derivatives.resize(slots().back().first_derivative + slots().back().depends.size());
  for (std::size_t s = 0; s < slots().size(); ++s) update(s, unknowns, values);
  return values;
}

void ParameterMap::update(std::size_t index, std::span<const double> unknowns, SlotValues& values) const {
  const Slot& slot = slots()[index];
  double* gradient = values.derivatives.data() + slot.first_derivative;
  if (slot.terms.empty()) {
    values.value[index] = values.unheld[index] = slot.unknown ? unknowns[*slot.unknown] : slot.constant;
    if (slot.unknown) *gradient = 1;
    return;
  }
  values.unheld[index] = sum_of_terms(slot, values.value);
  values.value[index] = hold_within(physics::info(slot.parameter).range, values.unheld[index]);
  std::fill_n(gradient, slot.depends.size(), 0.0);
  if (values.value[index] != values.unheld[index] || std::isinf(values.value[index])) return;
  for (const Slot::Term& term : slot.terms) {
    const Slot& source = slots()[term.slot];
    for (std::size_t j = 0, k = 0; j < source.depends.size(); ++j) {
      while (slot.depends[k] != source.depends[j]) ++k;
      gradient[k] += term.weight * values.gradient(source)[j];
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
                                        const SlotValues& values, std::span<const std::size_t> varied) const {
  std::vector<physics::Varied> list;
  for (const std::size_t index : varied) list.push_back({slots()[index].parameter, slots()[index].species});
  return {config_->collisions[collision].setup, bins, parameters(collision, values), list};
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
