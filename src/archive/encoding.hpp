#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rapidiff/job/results.hpp"

// Datasets and attributes as bytes that do not depend on how a file stores them. The checksums in users'
// archives are taken of these bytes, so they must never change. docs/archive.md defines them.

namespace rapidiff::archive {

/// The type, shape and values of a dataset, without its attributes.
[[nodiscard]] std::string encode_array(const job::Dataset& array);
[[nodiscard]] job::Dataset decode_array(std::string_view bytes);

/// An attribute is stored as a scalar, or as a list of texts.
[[nodiscard]] job::Dataset as_array(const job::Attribute& attribute);
/// Nothing for an array of another kind.
[[nodiscard]] std::optional<job::Attribute> as_attribute(const job::Dataset& array);

[[nodiscard]] inline std::string_view as_text(const std::vector<std::uint8_t>& bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace rapidiff::archive
