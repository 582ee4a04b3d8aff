#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {

/// The bytes of a file. Throws InputError ("path: cause") if it cannot be read or is larger than `max_bytes`.
[[nodiscard]] std::string read_file(const std::filesystem::path& path,
                                    std::size_t max_bytes = limits::file_bytes);

/// 64 lower-case hexadecimal digits, as sha256sum prints them.
[[nodiscard]] std::string sha256(std::string_view bytes);

}  // namespace rapidiff::data
