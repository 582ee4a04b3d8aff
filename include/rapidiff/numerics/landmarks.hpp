#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "rapidiff/numerics/expression.hpp"

namespace rapidiff::numerics {

/// A point at which a function may do something that sampling would miss.
struct Landmark {
  double x = 0;
  bool singular = false;  ///< the function or one of its derivatives may jump or diverge here
  bool minimum = false;   ///< a local minimum, or an end of a stretch on which the function is 0
  /// Where a step() switches: dx / d(each scalar). Else empty.
  std::vector<double> motion{};
  bool broad = false;  ///< known to be smooth, and at least a unit wide
};

/// Finds an expression's landmarks along one variable from its structure, so that a peak is found however
/// narrow it is. Threads may share an object.
class LandmarkFinder {
 public:
  LandmarkFinder(const Expression& function, const std::string& axis, std::span<const std::string> scalars);

  /// Those from scan.front() to scan.back(), ascending. `scan` ascends, and is about as fine as the slowest
  /// parts of the formula vary.
  [[nodiscard]] std::vector<Landmark> operator()(std::span<const double> scalars,
                                                 std::span<const double> scan) const;

 private:
  struct Plan;
  class Search;
  std::shared_ptr<const Plan> plan_;
};

/// Writes a function's values at many points.
using GridSampler = std::function<void(std::span<const double> x, std::span<double> values)>;

/// Bisects the panels between `edges` until a polynomial of degree 7 on each holds the function to about
/// `tolerance` times its peak. A peak on one of `edges` is resolved however narrow it is; a jump on one costs
/// nothing. Panels on which the function is not finite are left whole.
[[nodiscard]] std::vector<double> resolve(const GridSampler& function, std::span<const double> edges,
                                          double tolerance);

}  // namespace rapidiff::numerics
