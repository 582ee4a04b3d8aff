#include "data/formats/formats.hpp"

#include <algorithm>
#include <array>

namespace rapidiff::data {
namespace {

bool is_old_input(std::string_view text) {
  return any_early_line(text, [](std::string_view line) {
    return line.starts_with("*dataset:") || line.starts_with("*data:");
  });
}

void refuse_old_input(std::string_view /*text*/, Reader& reader) {
  throw reader.fault(1,
                     "this is the input format of the old HepData site (.oldhepdata), which is not read; "
                     "download the record from hepdata.net as YAML or CSV");
}

}  // namespace

std::span<const Format> formats() {
  static constexpr std::array<Format, 8> known{{
      {"yoda", is_yoda, read_yoda},
      {"hepdata_csv", is_hepdata_csv, read_hepdata_csv},
      {"hepdata_yaml", is_hepdata_yaml, read_hepdata_yaml},
      {"old_hepdata", is_old_hepdata, read_old_hepdata},
      {"old_input", is_old_input, refuse_old_input},
      {"root_graph", is_root_graph, read_root_graph},
      {"latex", is_latex, read_latex},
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
