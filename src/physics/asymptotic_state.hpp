#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "physics/bjorken_flow.hpp"
#include "physics/source_spec.hpp"
#include "rapidiff/solver/plane_problem.hpp"

namespace rapidiff::physics {

/// The f_eq(h, y) of one species, even in y. Several threads may use it at once.
class AsymptoticState {
 public:
  virtual ~AsymptoticState() = default;

  /// The marginal in y. The derivatives by T are asked for only if differentiates_by_T().
  virtual void marginal(const Parameters& p, std::span<const double> y, const RapidityProfile& out) const = 0;
  [[nodiscard]] virtual bool differentiates_by_T() const { return false; }

  /// The density f_eq(h | y), normalised up to pT = sqrt(s)/2, with one row for each h.
  virtual void conditional(const Parameters& p, std::span<const double> h, std::span<const double> y,
                           std::span<double> out) const = 0;

  /// The mean of tanh^2 h over f_eq(h | y).
  virtual void mean_tanh2_h(const Parameters& p, std::span<const double> y, std::span<double> out) const = 0;

  /// Phi(h, y) for a finite Dperp_dt, with h as x and no diffusivities. It must have no coupling if f_eq is a
  /// product, and may refer to this object.
  [[nodiscard]] virtual solver::PlaneOperator potential(const Parameters& p) const = 0;
};

class SourceModel;

/// A row of the table of asymptotic states.
struct AsymptoticStateInfo {
  std::string_view name;
  std::vector<Parameter> rapidity_parameters;    ///< what the marginal in y depends on
  std::vector<Parameter> transverse_parameters;  ///< what else f_eq(h | y) depends on
  std::shared_ptr<const AsymptoticState> (*make_state)(const SourceSpec&);
  /// The yields for an infinite Dperp_dt.
  std::unique_ptr<SourceModel> (*make_model)(const SourceSpec&, const Parameters&);
};

/// Throws std::invalid_argument for an unknown name.
[[nodiscard]] const AsymptoticStateInfo& asymptotic_state(std::string_view name);

[[nodiscard]] std::shared_ptr<const AsymptoticState> make_gfps_state(const SourceSpec& spec);
[[nodiscard]] std::shared_ptr<const AsymptoticState> make_maxwell_juettner_state(const SourceSpec& spec);
[[nodiscard]] std::shared_ptr<const AsymptoticState> make_hagedorn_state(const SourceSpec& spec);

}  // namespace rapidiff::physics
