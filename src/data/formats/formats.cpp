#include "data/formats/formats.hpp"

#include <algorithm>
#include <array>

namespace rapidiff::data {

std::span<const Format> formats() {
  static constexpr std::array<Format, 5> known{{
      {"yoda", is_yoda, read_yoda},
      {"hepdata_csv", is_hepdata_csv, read_hepdata_csv},
      {"hepdata_yaml", is_hepdata_yaml, read_hepdata_yaml},
      {"old_hepdata", is_old_hepdata, read_old_hepdata},
      {"columns", [](std::string_view) { return true; }, read_plain_columns},
  }};
  return known;
}

const Format& format_of(std::string_view text) {
  return *std::find_if(formats().begin(), formats().end(),
                       [&](const Format& f) { return f.recognises(text); });
}

bool any_early_line(std::string_view text, bool (*test)(std::string_view line)) {
  Lines lines(text);
  for (auto line = lines.next(); line && line->number <= 5000; line = lines.next()) {
    if (test(trim(line->text))) return true;
  }
  return false;
}

}  // namespace rapidiff::data
