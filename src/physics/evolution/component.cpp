#include "physics/evolution/component.hpp"

#include <algorithm>
#include <cmath>

#include "physics/catalogue.hpp"
#include "physics/diffusion/tensor.hpp"

namespace rapidiff::physics {

Component::Component(const Setup& setup, const Species& species, const SourceTerm& source,
                     const Parameters& values, Freedoms varied, std::vector<Bin> bins, bool plain)
    : mass_(species.mass),
      sqrt_s_(setup.sqrt_s),
      solver_(setup.solver),
      bins_(std::move(bins)),
      has_moving_frame_(std::ranges::any_of(bins_, [](const Bin& bin) { return bin.y_shift != 0; })),
      with_mirror_image_(source.with_mirror_image),
      fixed_(values),
      varied_(std::move(varied)) {
  for (const Freedom& freedom : varied_) fixed_[freedom.id] = std::nan("");
  const auto with = [&](const Choice& choice) {
    return Context{setup, species, choice, fixed_, varied_, plain};
  };
  const Ingredients& chosen = source.ingredients;
  initial_ = make_chosen<InitialState>(with(chosen.initial));
  diffusivity_ = make_chosen<Diffusivity>(with(chosen.diffusivity));
  transverse_diffusivity_ = make_chosen<Diffusivity>(with(chosen.transverse_diffusivity));

  // The name of a spectrum stands for the plateau times that spectrum.
  const Choice named{.name = chosen.asymptotic, .where = chosen.transverse.where};
  const Choice plateau{"plateau"};
  const bool in_parts = chosen.asymptotic == "product";
  if (const Maker<AsymptoticState> make_state = find_maker<AsymptoticState>(named.name)) {
    state_ = make_state(with(named));
  } else {
    state_ =
        make_product_state(make_chosen<Shape>(with(in_parts ? chosen.rapidity : plateau)),
                           make_chosen<Spectrum>(with(in_parts ? chosen.transverse : named)), with(named));
  }
  list_parameters();
}

void Component::list_parameters() {
  parameters_ = {Parameter::D_dt, Parameter::rho, Parameter::Dperp_dt};
  const auto add = [&](const Ingredient& part) {
    for (const Parameter id : part.parameters()) {
      if (std::find(parameters_.begin(), parameters_.end(), id) == parameters_.end())
        parameters_.push_back(id);
    }
  };
  add(*initial_);
  add(*diffusivity_);
  add(state_->shape());
  const bool sees_pT =
      std::any_of(bins_.begin(), bins_.end(), [this](const Bin& bin) { return looks_at_pT(bin); });
  if (state_->spectrum() != nullptr && (sees_pT || may_be_2d() || averages_over_h(*this)))
    add(*state_->spectrum());
  if (may_be_2d()) add(*transverse_diffusivity_);
  std::erase_if(varied_, [&](const Freedom& freedom) {
    return std::find(parameters_.begin(), parameters_.end(), freedom.id) == parameters_.end();
  });
}

Freedoms Component::varied_among(std::initializer_list<Parameter> ids) const {
  Freedoms some;
  for (const Parameter id : ids) {
    if (contains(varied_, id)) some.push_back(varied_[position(varied_, id)]);
  }
  return some;
}

bool Component::has_even_equation() const {
  return state_->shape().is_even() && diffusivity_->is_even() &&
         (!may_be_2d() || transverse_diffusivity_->is_even());
}

bool Component::has_single_pT() const {
  return state_->spectrum() != nullptr && state_->spectrum()->single_pT(fixed_);
}

bool Component::spans_all_pT(const Bin& bin) const {
  return !is_per_pT(bin.observable) && bin.pT.lo <= 0 && bin.pT.hi >= highest_pT();
}

bool Component::looks_at_pT(const Bin& bin) const {
  return bin.factor != 0 && (uses_eta(bin.observable) || !spans_all_pT(bin));
}

Freedoms freedoms_of(const Setup& setup, const SourceParameters& own, std::span<const Parameter> varied) {
  Freedoms freedoms;
  for (std::size_t i = 0; i < own.size(); ++i) {
    const auto id = static_cast<Parameter>(i);
    if (std::find(varied.begin(), varied.end(), own.origin(id)) != varied.end())
      freedoms.push_back({.id = id, .range = info(setup, id).range, .origin = own.origin(id)});
  }
  return freedoms;
}

bool is_known(const Ingredient& ingredient, const Parameters& p) {
  return std::none_of(ingredient.parameters().begin(), ingredient.parameters().end(),
                      [&](Parameter id) { return std::isnan(p[id]); });
}

}  // namespace rapidiff::physics
