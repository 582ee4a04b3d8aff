#include <fmt/format.h>

#include <cmath>

#include "job/config/keys.hpp"

namespace rapidiff::job {
namespace {

std::string key_table(const Section& section) {
  std::string text = fmt::format("### Keys of {}\n\n| key | type | default | meaning |\n|---|---|---|---|\n",
                                 section.title == "the config" ? "the top level" : section.title);
  for (const Key& key : section.keys) {
    const bool is_value = key.fallback != required && key.fallback != no_default;
    const std::string fallback = key.fallback == "{}" ? ""
                                 : is_value           ? "`" + key.fallback + "`"
                                                      : key.fallback;
    text += fmt::format("| `{}` | {} | {} | {} |\n", key.name, key.type.manual, fallback, key.manual);
  }
  return text + '\n';
}

std::string default_text(const physics::Default& fallback) {
  if (fallback.value) return std::isinf(*fallback.value) ? "`.inf`" : fmt::format("{}", *fallback.value);
  if (fallback.same_as) return fmt::format("`{}`", physics::info(*fallback.same_as).name);
  if (fallback.nuclear_thickness) return "A^(1/3)";
  return fallback.beam_rapidity ? "y_b" : "none";
}

}  // namespace

std::string config_reference() {
  std::string text =
      "### Model parameters\n\n| parameter | unit | default | range | meaning |\n|---|---|---|---|---|\n";
  for (const physics::ParameterInfo& parameter : physics::built_in_parameters()) {
    text += fmt::format("| `{}` | {} | {} | {} | {} |\n", parameter.name,
                        parameter.unit == "1" ? "" : parameter.unit, default_text(parameter.fallback),
                        range_text(parameter.range), parameter.description);
  }
  text += '\n';
  for (const Section* section : config_sections()) text += key_table(*section);
  physics::ParameterInfo any{};
  any.unit = "1";
  any.range = any_number;
  for (const Section& form : parameter_forms(any)) text += key_table(form);
  return text;
}

}  // namespace rapidiff::job
