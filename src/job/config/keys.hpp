#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "job/config/schema.hpp"
#include "rapidiff/physics/bin.hpp"

namespace rapidiff::job {

/// In the order of physics::Observable.
inline constexpr std::array<std::string_view, 4> observable_names = {"dN/deta", "dN/dy", "d2N/deta/dpT",
                                                                     "d2N/dy/dpT"};

[[nodiscard]] inline std::string observable_name(physics::Observable observable) {
  return std::string(observable_names.at(static_cast<std::size_t>(observable)));
}

/// The top level first, then every other section in the order of the manual.
[[nodiscard]] const std::vector<const Section*>& config_sections();

/// A `parameters` map, whose members check_parameters() looks at once the formulas are known.
[[nodiscard]] Type parameters_type();

/// The key `label`, which several sections have.
[[nodiscard]] Key label_key();

/// The names or overrulings of a table's columns.
[[nodiscard]] Type columns_type();

/// The forms that one parameter can take beside a plain number.
[[nodiscard]] std::vector<Section> parameter_forms(const physics::ParameterInfo& parameter);

/// The tables of keys and parameters in docs/config.md, as Markdown.
[[nodiscard]] std::string config_reference();

}  // namespace rapidiff::job
