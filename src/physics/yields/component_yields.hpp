#pragma once

#include <memory>
#include <span>

#include "physics/evolution/component.hpp"
#include "rapidiff/physics/yield_model.hpp"

namespace rapidiff::physics {

/// The yields of one particle of one component. The methods are those of YieldModel.
class ComponentYields {
 public:
  virtual ~ComponentYields() = default;
  [[nodiscard]] virtual std::unique_ptr<ComponentYields> clone() const = 0;

  /// Writes the yields in the component's bins, times their factors, to the first row of `out`. If `out` is
  /// longer, the rows after it receive the derivatives by each of Component::varied().
  virtual void evaluate(const Parameters& p, std::span<double> out) = 0;
  virtual bool adapt(const Parameters& p) = 0;
  [[nodiscard]] virtual Accuracy accuracy(const Parameters& p) = 0;

  /// Whether evaluate() itself may move the grids, and so leave a trace in later results.
  [[nodiscard]] virtual bool moves_grids() const { return false; }
  [[nodiscard]] virtual bool has_diverged() const { return false; }
};

/// That of the next three which fits the component, with a resolution for `p`.
/// `fineness` is a factor on the density of the nodes that take f_Y to the bins.
[[nodiscard]] std::unique_ptr<ComponentYields> make_yields(const Component& component, const Parameters& p,
                                                           double fineness = 1);

/// For an infinite Dperp_dt and a product state: f = g(pT) f_Y(y).
[[nodiscard]] std::unique_ptr<ComponentYields> make_product_yields(const Component& component,
                                                                   const Parameters& p, double fineness);

/// For an infinite Dperp_dt and any other state: f = f_Y(y) f_eq(h | y).
[[nodiscard]] std::unique_ptr<ComponentYields> make_conditional_yields(const Component& component,
                                                                       const Parameters& p, double fineness);

/// For a finite Dperp_dt.
[[nodiscard]] std::unique_ptr<ComponentYields> make_yields_2d(const Component& component,
                                                              const Parameters& p);

/// For Resolution::pointwise. `origin` need not be sound.
[[nodiscard]] std::unique_ptr<ComponentYields> make_pointwise_yields(
    std::shared_ptr<const Component> component, const Parameters& origin);

}  // namespace rapidiff::physics
