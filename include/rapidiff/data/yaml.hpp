#pragma once

#include <string>
#include <string_view>

namespace YAML {
class Node;
}

namespace rapidiff::data {

/// Decodes the bytes as decode_text does, and parses their one YAML document. Bad syntax, and size, nesting
/// or aliases past the limits, throw InputError with the line. Callers include <yaml-cpp/yaml.h>.
/// The program does not call it; it is kept as a released public name.
[[nodiscard]] YAML::Node load_yaml(std::string_view bytes, const std::string& file);

}  // namespace rapidiff::data
