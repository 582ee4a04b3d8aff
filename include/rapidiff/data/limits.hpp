#pragma once

#include <cstddef>

/// Bounds on what is read. They lie far above real use, and cap the time and memory that any file can take.
namespace rapidiff::data::limits {

inline constexpr std::size_t file_bytes = std::size_t{64} << 20;  ///< after unzipping too
inline constexpr std::size_t config_bytes = std::size_t{1} << 20;
inline constexpr std::size_t rows = 1'000'000;    ///< of all the tables of one file
inline constexpr std::size_t errors = 5'000'000;  ///< one for each source of each row
inline constexpr std::size_t tables = 10'000;
inline constexpr std::size_t record_entries = 30'000;  ///< files and folders in an archive or a folder
inline constexpr std::size_t columns = 10'000;
inline constexpr std::size_t axes = 16;
inline constexpr std::size_t qualifiers = 200;  ///< of one table
inline constexpr std::size_t covariance_size = 2'000;
inline constexpr std::size_t yaml_depth = 64;
inline constexpr std::size_t yaml_nodes = 5'000'000;
inline constexpr std::size_t yaml_aliased_nodes = 1'000'000;  ///< nodes that aliases stand for

}  // namespace rapidiff::data::limits
