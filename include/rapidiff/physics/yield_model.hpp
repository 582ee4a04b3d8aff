#pragma once

#include <cmath>
#include <memory>
#include <span>
#include <vector>

#include "rapidiff/physics/bin.hpp"
#include "rapidiff/physics/model.hpp"
#include "rapidiff/physics/parameters.hpp"
#include "rapidiff/physics/setup.hpp"

namespace rapidiff::physics {

/// A parameter that may change between evaluations, for the species whose bits are set.
struct Varied {
  Parameter parameter;
  std::uint64_t species = ~std::uint64_t{0};
  Interval bounds{-HUGE_VAL, HUGE_VAL};  ///< within which it stays, if known; a hint for the resolution
};

/// The parameters that the yields in `bins` depend on. A source is on where its particle number is positive
/// or in `varied`. A default that copies another parameter is followed: without T, T_hat is listed.
/// A thickness that follows from the mass number is not.
[[nodiscard]] std::vector<Parameter> relevant_parameters(const Setup& setup, std::span<const Bin> bins,
                                                         const Parameters& given,
                                                         std::span<const Parameter> varied = {});

/// The numerical error of an evaluation.
struct Accuracy {
  std::vector<double> yield_error;  ///< absolute, for each bin
  double f_error = 0;               ///< the largest over species and sources, over the peak of f
  bool tolerance_met = true;        ///< elements only
  bool diverging = false;           ///< polynomial only: f_error is above a tenth
};

/// How a model comes by its meshes and quadrature rules.
enum class Resolution {
  kept,       ///< until adapt() changes it, so that the yields are smooth for a minimiser
  pointwise,  ///< good enough for each point, and a function of that point and of the given values alone
  coarse      ///< as `kept`, with a loose tolerance and fewer pT nodes: for the first steps of a minimiser
};

/// Bin yields as a function of the parameters, summed over species and sources.
/// An object serves one thread. Copies are cheap, independent, and share the tables that never change.
class YieldModel {
 public:
  /// `given` has one entry for each species, with NaN where the default applies. Its values of the varied
  /// parameters set the initial resolution.
  YieldModel(const Setup& setup, std::span<const Bin> bins, std::span<const Parameters> given,
             std::span<const Varied> varied = {}, Resolution resolution = Resolution::kept);
  /// The yields of one source alone.
  YieldModel(const Setup& setup, const SourceTerm& source, std::span<const Bin> bins,
             std::span<const Parameters> given);
  YieldModel(const YieldModel& other);
  YieldModel(YieldModel&& other) noexcept;
  YieldModel& operator=(const YieldModel& other);
  YieldModel& operator=(YieldModel&& other) noexcept;
  ~YieldModel();

  /// The yields at the values `x` of the varied parameters and, unless `jacobian` is empty, their
  /// derivatives: jacobian[k * bins + i] = d yields[i] / d x[k]. At a fixed resolution the result is a smooth
  /// function of x alone. Where the model cannot be computed the yields are not finite; nothing is thrown.
  void evaluate(std::span<const double> x, std::span<double> yields, std::span<double> jacobian = {});

  /// Whether x is within the physical ranges, and no ingredient has a fault there. Quick.
  [[nodiscard]] bool is_valid(std::span<const double> x);

  /// Whether a polynomial expansion in y went far below 0 in the last evaluate(). Quick, and sufficient for
  /// Accuracy::diverging, but not necessary.
  [[nodiscard]] bool has_diverged() const;

  /// Makes the resolution good enough for x, and says whether that changed it. A fit minimises, adapts, and
  /// minimises again until this returns false. Tasks stay pure by starting from a copy of one model.
  bool adapt(std::span<const double> x);

  /// Estimates the numerical error at x by a comparison with a finer solution. Slow.
  [[nodiscard]] Accuracy accuracy(std::span<const double> x);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace rapidiff::physics
