#pragma once

#include <memory>
#include <vector>

#include "physics/asymptotic/asymptotic_state.hpp"
#include "physics/diffusion/diffusivity.hpp"
#include "physics/initial/initial_state.hpp"
#include "physics/source_parameters.hpp"

namespace rapidiff::physics {

/// One species from one source: its ingredients, and what is asked of it. Copies share the ingredients.
/// From here on, parameters go by the source's own names; see SourceParameters.
class Component {
 public:
  /// `bins` have the factor 0 where they do not count this species. For `plain`, see Context.
  Component(const Setup& setup, const Species& species, const SourceTerm& source, const Parameters& values,
            Freedoms varied = {}, std::vector<Bin> bins = {}, bool plain = false);

  [[nodiscard]] const InitialState& initial() const { return *initial_; }
  [[nodiscard]] const AsymptoticState& state() const { return *state_; }
  [[nodiscard]] const Diffusivity& diffusivity() const { return *diffusivity_; }
  [[nodiscard]] const Diffusivity& transverse_diffusivity() const { return *transverse_diffusivity_; }

  [[nodiscard]] double mass() const { return mass_; }
  [[nodiscard]] double sqrt_s() const { return sqrt_s_; }
  [[nodiscard]] double highest_pT() const { return sqrt_s_ / 2; }
  [[nodiscard]] const SolverSettings& solver() const { return solver_; }
  [[nodiscard]] const std::vector<Bin>& bins() const { return bins_; }

  /// NaN where a parameter is varied or missing.
  [[nodiscard]] const Parameters& fixed() const { return fixed_; }
  /// What the yields of one particle in the bins depend on.
  [[nodiscard]] const std::vector<Parameter>& parameters() const { return parameters_; }
  /// Those of them that are varied.
  [[nodiscard]] const Freedoms& varied() const { return varied_; }
  [[nodiscard]] Freedoms varied_among(std::initializer_list<Parameter> ids) const;

  [[nodiscard]] bool has_even_equation() const;
  /// If so, its grids cover y >= 0, and its f is the density of |y|.
  [[nodiscard]] bool is_even() const { return has_even_equation() && initial_->is_even(); }
  /// Whether the bins see only the density of |y|: it is even, or comes with its mirror image.
  [[nodiscard]] bool has_even_yields() const { return with_mirror_image_ || is_even(); }

  [[nodiscard]] bool has_moving_frame() const { return has_moving_frame_; }
  [[nodiscard]] bool has_single_pT() const;
  /// False for a bin that is not counted, and for a dN/dy over all pT, which is the marginal in y itself.
  [[nodiscard]] bool looks_at_pT(const Bin& bin) const;
  [[nodiscard]] bool spans_all_pT(const Bin& bin) const;

 private:
  [[nodiscard]] bool may_be_2d() const { return !std::isinf(fixed_[Parameter::Dperp_dt]); }
  void list_parameters();

  double mass_;
  double sqrt_s_;
  SolverSettings solver_;
  std::vector<Bin> bins_;
  bool has_moving_frame_;
  bool with_mirror_image_;
  Parameters fixed_;
  Freedoms varied_;
  std::vector<Parameter> parameters_;
  std::shared_ptr<const InitialState> initial_;
  std::shared_ptr<const AsymptoticState> state_;
  std::shared_ptr<const Diffusivity> diffusivity_, transverse_diffusivity_;
};

/// The parameters, by the source's names, that stand for one of `varied`.
[[nodiscard]] Freedoms freedoms_of(const Setup& setup, const SourceParameters& own,
                                   std::span<const Parameter> varied);

/// Whether `p` has all that an ingredient reads.
[[nodiscard]] bool is_known(const Ingredient& ingredient, const Parameters& p);

}  // namespace rapidiff::physics
