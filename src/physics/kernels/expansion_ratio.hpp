#pragma once

// R(h, u) is a thermal state with transverse expansion over the same state without.

#include <memory>
#include <vector>

#include "physics/kernels/lazy_table.hpp"
#include "physics/kernels/radial_shells.hpp"
#include "physics/kernels/thermal_integrals.hpp"

namespace rapidiff::physics {

/// The columns of the tables in u.
namespace ratio {
inline constexpr std::size_t log = 0;            ///< ln R
inline constexpr std::size_t by_log_cosh_u = 1;  ///< at one h: d ln R / d ln cosh u
inline constexpr std::size_t by_h = 2;           ///< at one h: d ln R / dh
inline constexpr std::size_t of_tanh2 = 1;       ///< of the marginal: the like ratio of the means of tanh^2 h
}  // namespace ratio

/// The rule in r for R.
[[nodiscard]] std::shared_ptr<const std::vector<RadialShell>> expansion_shells(const ThermalFluid& fluid);

/// ln R at one h >= 0.
[[nodiscard]] std::vector<double> log_expansion_ratio(const ThermalFluid& fluid, double h,
                                                      std::span<const double> u);

/// R at one h >= 0, with its slopes. Both tables are null without expansion, and belong to the calling
/// thread.
[[nodiscard]] std::shared_ptr<LazyTable> expansion_ratio_at(const ThermalFluid& fluid, double h);

/// R of the integrals over h.
[[nodiscard]] std::shared_ptr<LazyTable> marginal_expansion_ratio(const ThermalFluid& fluid);

}  // namespace rapidiff::physics
