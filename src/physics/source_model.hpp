#pragma once

#include <memory>
#include <span>

#include "physics/source_spec.hpp"
#include "rapidiff/physics/yield_model.hpp"

namespace rapidiff::physics {

/// The yields of one particle of one species from one source; for qg, half forward and half backward.
/// The methods are those of YieldModel, with the parameters as source_parameters() gives them.
class SourceModel {
 public:
  virtual ~SourceModel() = default;
  [[nodiscard]] virtual std::unique_ptr<SourceModel> clone() const = 0;

  /// Writes the yields in spec.bins, times their factors, to the first row of `out`. If `out` is longer, the
  /// rows after it receive the derivatives by each of spec.varied.
  virtual void evaluate(const Parameters& p, std::span<double> out) = 0;
  virtual bool adapt(const Parameters& p) = 0;
  [[nodiscard]] virtual Accuracy accuracy(const Parameters& p) = 0;
};

/// Picks the model that the state and the parameters call for.
[[nodiscard]] std::unique_ptr<SourceModel> make_source_model(const SourceSpec& spec, const Parameters& p);

/// For an infinite Dperp_dt and the GFPS: f = g(pT) f_Y(y).
[[nodiscard]] std::unique_ptr<SourceModel> make_product_model(const SourceSpec& spec, const Parameters& p);

/// For an infinite Dperp_dt and any state: f = f_Y(y) f_eq(h | y).
[[nodiscard]] std::unique_ptr<SourceModel> make_conditional_model(const SourceSpec& spec,
                                                                  const Parameters& p);

/// For a finite Dperp_dt.
[[nodiscard]] std::unique_ptr<SourceModel> make_joint_model(const SourceSpec& spec, const Parameters& p);

}  // namespace rapidiff::physics
