#pragma once

#include <span>
#include <string_view>

#include "data/table_builder.hpp"

namespace rapidiff::data {

class Node;

/// A new format is one file with these two functions, and one row in formats().
struct Format {
  std::string_view name;
  bool (*recognises)(std::string_view text);
  void (*read)(std::string_view text, Reader& reader);
};

/// In the order in which they are tried. The last, plain columns, takes any text.
[[nodiscard]] std::span<const Format> formats();
[[nodiscard]] const Format& format_of(std::string_view text);

[[nodiscard]] bool is_yoda(std::string_view text);
void read_yoda(std::string_view text, Reader& reader);

[[nodiscard]] bool is_hepdata_yaml(std::string_view text);
/// The name, description and energies in a table's own document, or in its entry in submission.yaml.
[[nodiscard]] Preamble preamble_of(const Node& document);
/// Hands each YAML or JSON document that is a map to `read`. One with a fault becomes an unreadable table.
void read_documents(std::string_view text, Reader& reader, const std::function<void(const Node&)>& read);
/// YAML, and JSON in the layout of a submission or of the web site.
void read_hepdata_yaml(std::string_view text, Reader& reader);

[[nodiscard]] bool is_hepdata_csv(std::string_view text);
void read_hepdata_csv(std::string_view text, Reader& reader);

[[nodiscard]] bool is_old_hepdata(std::string_view text);
void read_old_hepdata(std::string_view text, Reader& reader);

[[nodiscard]] bool is_latex(std::string_view text);
void read_latex(std::string_view text, Reader& reader);

[[nodiscard]] bool is_root_graph(std::string_view text);
void read_root_graph(std::string_view text, Reader& reader);

void read_plain_columns(std::string_view text, Reader& reader);

/// Whether `test` holds for any line, trimmed, among the first few thousand.
[[nodiscard]] bool any_early_line(std::string_view text, bool (*test)(std::string_view line));

}  // namespace rapidiff::data
