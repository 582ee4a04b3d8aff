#pragma once

#include <optional>
#include <string>
#include <vector>

#include "archive/hdf5.hpp"
#include "rapidiff/job/results.hpp"

// All throw Hdf5Error. On a damaged file they may also crash or never return: see reader_process.hpp.

namespace rapidiff::archive {

/// The values and the shape. Nothing for a type that Results cannot hold.
[[nodiscard]] std::optional<job::Dataset> read_array(hid_t dataset);
/// Nothing if there is no such attribute, or Results cannot hold it.
[[nodiscard]] std::optional<job::Attribute> read_attribute(hid_t object, const std::string& name);

[[nodiscard]] std::vector<std::string> attribute_names(hid_t object);
/// Those with hard links, since others may lead into another file.
[[nodiscard]] std::vector<std::string> member_names(hid_t group);

}  // namespace rapidiff::archive
