#pragma once

#include <cstdint>

namespace rapidiff::physics {

/// An interval of one axis. With lo == hi it is a point, and the model is taken there.
struct Interval {
  double lo = 0;
  double hi = 0;

  [[nodiscard]] double centre() const { return (lo + hi) / 2; }
  [[nodiscard]] double width() const { return hi - lo; }
  bool operator==(const Interval&) const = default;
};

enum class Observable { dN_deta, dN_dy, d2N_deta_dpT, d2N_dy_dpT };

[[nodiscard]] constexpr bool uses_eta(Observable o) {
  return o == Observable::dN_deta || o == Observable::d2N_deta_dpT;
}
[[nodiscard]] constexpr bool is_per_pT(Observable o) {
  return o == Observable::d2N_deta_dpT || o == Observable::d2N_dy_dpT;
}

inline constexpr int max_species = 64;

/// Which way the axis of a bin's eta or y points.
enum class Orientation {
  forward,   ///< the projectile moves towards positive values
  mirrored,  ///< towards negative values
  both       ///< the mean of the two, as for data in |eta|
};

/// The mean of one differential yield over one region.
struct Bin {
  Observable observable = Observable::dN_deta;
  Interval rapidity;  ///< in eta or y, as the observable says
  /// GeV. dN/deta and dN/dy integrate over it instead, up to sqrt(s)/2 at most.
  Interval pT{0, 1e300};
  std::uint64_t species = ~std::uint64_t{0};  ///< bit s is set where Setup::species[s] counts
  double factor = 1;                          ///< 1 / (2 pi pT) for an invariant yield
  /// The bin is taken in the laboratory, where a particle has the rapidity y + y_shift, whatever the
  /// orientation.
  double y_shift = 0;
  Orientation orientation = Orientation::forward;
};

}  // namespace rapidiff::physics
