#pragma once

#include <span>

#include "physics/ingredient.hpp"

namespace rapidiff::physics {

/// Where to write an asymptotic marginal in y. Empty spans are skipped.
struct RapidityProfile {
  std::span<double> density{};      ///< f_eq, normalised to 1
  std::span<double> slope{};        ///< Phi' = -f_eq' / f_eq; finite where f_eq underflows
  std::span<double> log_density{};  ///< ln f_eq, up to a constant; finite there too
};

/// The profile of a plain function f_eq(y), as far as that does not underflow.
void write_profile(const std::function<double(double)>& density, std::span<const double> y,
                   const RapidityProfile& out);

/// The asymptotic marginal f_eq(y) = exp(-Phi).
class Shape : public Ingredient {
 public:
  using Ingredient::Ingredient;

  virtual void profile(const Parameters& p, std::span<const double> y, const RapidityProfile& out) const = 0;

  /// The polynomial method reads the density, in any normalisation, and the elements method the slope.
  enum class Form { density, slope };
  /// Unless overridden, the derivatives are differences. It may refer to this object.
  [[nodiscard]] virtual Tabulation tabulate(std::span<const double> y, Form form) const;

  /// Promises that it is never so narrow that a quadrature in pT could miss it.
  [[nodiscard]] virtual bool is_broad() const { return false; }

  /// Outside this interval Phi has no minimum.
  [[nodiscard]] virtual Interval wells(const Parameters& p) const = 0;
  /// Outside this interval f_eq falls steeply.
  [[nodiscard]] virtual Interval bulk(const Parameters& p) const = 0;

  [[nodiscard]] virtual Cause fault(const Parameters& /*p*/) const { return {}; }

 protected:
  /// What tabulate() takes differences of.
  [[nodiscard]] Tabulation::Fill values_at(std::span<const double> y, Form form) const;
};

/// A state that Bjorken flow has averaged over shifts from y_eq - y_s to y_eq + y_s.
class BjorkenShape : public Shape {
 public:
  /// `others` are its parameters beside y_s and y_eq.
  BjorkenShape(const Context& context, std::vector<Parameter> others);

  [[nodiscard]] bool is_broad() const final { return true; }
  [[nodiscard]] Interval wells(const Parameters& p) const final { return {centre(p), centre(p)}; }
  [[nodiscard]] Interval bulk(const Parameters& p) const final {
    return {centre(p) - p[Parameter::y_s], centre(p) + p[Parameter::y_s]};
  }

 protected:
  [[nodiscard]] double centre(const Parameters& p) const { return p[y_eq_]; }
  /// y - y_eq.
  [[nodiscard]] std::vector<double> centred(const Parameters& p, std::span<const double> y) const;

 private:
  Parameter y_eq_;
};

}  // namespace rapidiff::physics
