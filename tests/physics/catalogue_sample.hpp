#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <string>

#include "physics/catalogue.hpp"
#include "physics/components.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {

/// A value for each parameter that has no default, or whose default would hide a part of a formula.
inline const std::map<std::string, double> sample_values{
    {"N", 1000},   {"D_dt", 0.8},   {"alpha", -0.5}, {"T_hat", 0.4},   {"b", 6},
    {"cd", 3},     {"T", 0.25},     {"y_s", 1.5},    {"sigma0", 1.1},  {"sigma_eq", 1.8},
    {"pT0", 0.45}, {"beta_s", 0.6}, {"flow_n", 0.8}, {"tsallis_n", 7}, {"own", 1.3}};

/// These take an ingredient off centre.
inline const std::map<std::string, double> sample_shifts{{"y0", 0.9}, {"y_eq", -0.6}};

/// A shifted sample has unequal nuclei too.
enum class Place { centred, shifted };

/// Kaons from one source, which has one entry of the catalogue and simple ingredients in its other roles.
class Sample {
 public:
  Setup setup = lead_collision(Method::elements, 200);
  Parameters p;

  /// Throws std::logic_error if the entry needs a value that it lacks.
  Sample(const Entry& entry, Place place) : entry_(&entry) {
    if (place == Place::shifted) setup.unequal_nuclei = Nuclei{16, 208};
    setup.species = {lone_kaon()};
    setup.own_parameters = {"own"};
    setup.central = {{"gaussian"}, "product", {"gaussian"}, {"gfps"}, {"formula", numerics::Expression(1)}};
    for (const auto& [name, value] : sample_values) set(name, value);
    for (const auto& [name, value] : sample_shifts) set(name, place == Place::shifted ? value : 0);
    p = with_defaults(p, setup);
    choose();
    for (const Parameter id : declared()) {
      if (!std::isnan(p[id])) continue;
      throw std::logic_error(name_of(id) +
                             " has no default; add it to sample_values in catalogue_sample.hpp");
    }
  }

  template <class Kind>
  [[nodiscard]] bool is() const {
    return std::holds_alternative<Maker<Kind>>(entry_->maker);
  }
  /// Passes over a name that no ingredient declares.
  void set(const std::string& name, double value) {
    if (const auto id = find_parameter(setup, name)) p[*id] = value;
  }
  [[nodiscard]] std::string name_of(Parameter id) const { return std::string(info(setup, id).name); }
  [[nodiscard]] SourceTerm source() const { return source_term(setup, Source::gg); }
  [[nodiscard]] Component component(bool plain = false, Freedoms varied = {}) const {
    return {setup, setup.species[0], source(), p, std::move(varied), {}, plain};
  }

  /// The entry's part of a component.
  [[nodiscard]] const Ingredient& part_of(const Component& whole) const {
    if (is<InitialState>()) return whole.initial();
    if (is<Diffusivity>()) return whole.diffusivity();
    if (is<Spectrum>()) return *whole.state().spectrum();
    return whole.state().shape();
  }
  [[nodiscard]] std::vector<Parameter> declared(bool plain = false) const {
    std::vector<Parameter> ids = part_of(component(plain)).parameters();
    std::sort(ids.begin(), ids.end());
    return ids;
  }
  [[nodiscard]] bool declares(Parameter id) const { return std::ranges::count(declared(), id) > 0; }

 private:
  void choose() {
    const std::string name(entry_->name);
    const auto chosen = [&](std::string_view formula) {
      return name == "formula" ? Choice{name, numerics::Expression::parse(formula)} : Choice{name};
    };
    Ingredients& parts = setup.central;
    if (is<InitialState>())
      parts.initial = chosen("pT * exp(-mT / (0.2 * own) - (y - y0)^2 * (own + pT) / 4)");
    if (is<Shape>()) parts.rapidity = chosen("(y - y_eq)^2 / (4 * own) + (y - y_eq)^4 / 40");
    if (is<Spectrum>()) parts.transverse = chosen("pT * (1 + h) * exp(-mT / (0.2 * own))");
    if (is<Diffusivity>()) parts.diffusivity = chosen("0.2 + own * tanh((y - y_eq) / 2)^2");
    if (is<AsymptoticState>()) parts.asymptotic = name;
    if (name != "table") return;
    parts.initial.table = {{-3, -1.5, -1.5, 0, 1.5, 1.5, 3}, {0, 2, 3, 5, 3, 2, 0}};
    for (double& y : parts.initial.table.y) y += p[parameter_named("y0")];
  }

  const Entry* entry_;
};

/// Rows of an ingredient's own values, by what they are.
using Values = std::map<std::string, std::vector<double>>;

/// All that the entry's ingredient gives at `y` and at a few h or pT, without any factor that is arbitrary.
inline Values values_of(const Sample& sample, const std::vector<double>& y, bool plain = false) {
  const Component component = sample.component(plain);
  const Parameters& p = sample.p;
  const std::vector h{0.1, 0.9, 2.0};
  const std::vector pT{0.3, 0.02, 1.0, 3.0};
  Values values;
  const auto row = [&](const char* name, std::size_t size) {
    return std::span(values[name] = std::vector(size, std::nan("")));
  };
  const auto divide = [&](const char* name, double by) {
    for (double& value : values[name]) value /= by;
  };
  if (sample.is<InitialState>()) {
    const InitialState& state = component.initial();
    state.marginal(p, y, row("dN/dy", y.size()));
    if (state.has_pT()) state.density(p, h, y, row("f0(h, y)", h.size() * y.size()));
    const double first = values["dN/dy"][0];
    for (const char* name : {"dN/dy", "f0(h, y)"}) divide(name, first);
  } else if (sample.is<Spectrum>()) {
    const Spectrum& spectrum = *component.state().spectrum();
    spectrum.logarithm(p, pT, row("exp of its logarithm", pT.size()), row("slope in pT", pT.size()));
    for (double& value : values["exp of its logarithm"]) value = std::exp(value);
    spectrum.sampler(p)(pT, row("dN/dpT", pT.size()));
    for (const char* name : {"exp of its logarithm", "dN/dpT"}) divide(name, values[name][0]);
  } else if (sample.is<Diffusivity>()) {
    component.diffusivity().along(Formula::Axis::y, y)(p, 0.5, row("D", y.size()));
  } else {
    component.state().shape().profile(p, y, {row("f_eq(y)", y.size()), row("slope in y", y.size())});
    if (sample.is<AsymptoticState>())
      component.state().conditional(p, h, y, row("f_eq(h | y)", h.size() * y.size()));
  }
  return values;
}

}  // namespace rapidiff::physics
