#pragma once

#include <cstddef>

/// Bounds on a config. They lie far above real use, and keep a slip of the hand from exhausting a node.
namespace rapidiff::job::limits {

inline constexpr std::size_t config_values = 200'000;
inline constexpr std::size_t config_expanded_bytes = std::size_t{8} << 20;
inline constexpr std::size_t list_items = 1000;
inline constexpr std::size_t name_bytes = 100;
inline constexpr std::size_t own_parameters = 1000;
inline constexpr std::size_t properties = 100;
inline constexpr double scan_points = 1e4;
inline constexpr double M = 400;
inline constexpr double starts = 1e7;  ///< of a fit, and of a whole scan

}  // namespace rapidiff::job::limits
