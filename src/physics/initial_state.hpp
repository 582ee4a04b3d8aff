#pragma once

#include <memory>
#include <span>
#include <vector>

#include "physics/source_spec.hpp"

namespace rapidiff::physics {

/// Qs^2(x) = A^(1/3) Q0^2 x^-lambda (Golec-Biernat and Wuesthoff), for x = mT exp(y) / (2 m_N sinh y_b).
struct Saturation {
  explicit Saturation(const SourceSpec& spec);

  /// A copy with the Q0sq and lambda of `p`.
  [[nodiscard]] Saturation at(const Parameters& p) const;
  /// Qs^2 = at_unit_mT(y) mT^-lambda.
  [[nodiscard]] double at_unit_mT(double y) const;
  /// The pT at which pT^2 = factor Qs^2.
  [[nodiscard]] double crossing(double y, double factor = 1) const;
  /// The pT at which x reaches 1 at y or -y; 0 if it is above 1 already.
  [[nodiscard]] double kinematic_limit(double y) const;

  double mass;
  double beam_momentum;  ///< 2 m_N sinh y_b
  double highest_pT;     ///< sqrt(s) / 2, where every state ends
  double thickness;      ///< A^(1/3)
  double Q0sq = 0;
  double lambda = 0;
};

/// A source's distribution at time 0, not normalised. For qg it is the forward source.
class InitialState {
 public:
  struct Marginal {
    double value = 0;
    double by_Q0sq = 0;
    double by_lambda = 0;
  };

  virtual ~InitialState() = default;

  /// f0(h, y), with one row for each h.
  virtual void joint(const Parameters& p, std::span<const double> h, std::span<const double> y,
                     std::span<double> out) const = 0;

  /// The integral of joint() over h, and its derivatives.
  [[nodiscard]] virtual Marginal marginal(const Parameters& p, double y) const = 0;

  /// The ascending h at which f0(h, y) has a kink. The last is where it ends.
  [[nodiscard]] virtual std::vector<double> breaks(const Parameters& p, double y) const = 0;
};

[[nodiscard]] std::shared_ptr<const InitialState> make_gluon_source(const SourceSpec& spec);
[[nodiscard]] std::shared_ptr<const InitialState> make_valence_source(const SourceSpec& spec);
[[nodiscard]] std::shared_ptr<const InitialState> make_initial_state(const SourceSpec& spec);

}  // namespace rapidiff::physics
