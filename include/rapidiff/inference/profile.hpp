#pragma once

#include <array>
#include <span>
#include <vector>

#include "rapidiff/inference/minimise.hpp"
#include "rapidiff/inference/runner.hpp"

// Here `minima` are the distinct minima, best first, and a rise is chi2 less that of the best. Every minimum
// that lies below a level adds its own region to that level's.
namespace rapidiff::inference {

/// The rises that enclose 68.27 % and 95.45 %, for one parameter and for two.
inline constexpr std::array<double, 2> profile_levels{1, 4};
inline constexpr std::array<double, 2> contour_levels{2.295748928898636, 6.180074306244173};

/// From the lowest to the highest value at which the profile is within a level.
struct ProfileInterval {
  double lower = 0, upper = 0;
  bool lower_open = false, upper_open = false;  ///< that end is the bound, reached below the level
  bool has_gap = false;                         ///< the profile exceeds the level somewhere inside
};

struct ProfilePoint {
  std::size_t minimum;  ///< from which it was reached; past the last one for a valley that holds none
  double value;
  double rise;
};

/// chi2 against one parameter, minimised over the others.
struct Profile {
  std::vector<ProfilePoint> points;  ///< by minimum and value, up to a rise of 9 or to the bounds
  std::array<ProfileInterval, profile_levels.size()> intervals;
  bool converged = true;  ///< every minimisation on the way was
};

[[nodiscard]] std::vector<Profile> profiles(std::span<const Minimum> minima,
                                            std::span<const std::size_t> parameters, const Runner& run);

using ParameterPair = std::array<std::size_t, 2>;

/// A closed line around one minimum. Where the level lies beyond a bound, the line follows the bound.
struct Ring {
  std::size_t minimum;
  double level;
  std::vector<std::array<double, 2>> points;  ///< anticlockwise
};

/// Lines of equal chi2 in two parameters, minimised over the others.
struct Contour {
  std::vector<Ring> rings;
  bool converged = true;
};

/// The points are found along rays from each minimum, so a ring leaves out what lies around a sharp bend.
[[nodiscard]] std::vector<Contour> contours(std::span<const Minimum> minima,
                                            std::span<const ParameterPair> pairs, const Runner& run);

}  // namespace rapidiff::inference
