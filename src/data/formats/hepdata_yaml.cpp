// The data files of a HEPData submission, in YAML or JSON, and the JSON that hepdata.net serves for a table.

#include <algorithm>

#include "data/formats/formats.hpp"
#include "data/tree/tree.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

void add_listed_error(TableBuilder& builder, const Node& error) {
  const Node symmetric = error["symerror"];
  const Node sides = error["asymerror"];
  if (symmetric.present()) {
    builder.add_error(builder.source(error["label"].text()), symmetric.text());
  } else if (sides["plus"].present() && sides["minus"].present()) {
    builder.add_error(builder.source(error["label"].text()), sides["minus"].text(), sides["plus"].text());
  } else {
    builder.fail(error.line(), "an error needs 'symerror', or 'asymerror' with 'plus' and 'minus'");
  }
}

void add_point(TableBuilder& builder, const std::vector<Node>& positions, const Node& point) {
  const Node value = point["value"];
  if (!value.present()) builder.fail(point.line(), "this point has no 'value'; the file may be truncated");
  if (!builder.begin_row(value.text(), value.line())) return;
  for (const Node& position : positions) {
    const auto lo = position["low"].text();
    const auto hi = position["high"].text();
    if (is_missing(lo) && is_missing(hi)) {
      builder.add_position(position["value"].text(), true);
    } else {
      builder.add_edges(lo, hi);
    }
  }
  for (const Node& error : point["errors"].children()) add_listed_error(builder, error);
  builder.end_row();
}

void add_energies(Preamble& preamble, const Node& energies) {
  std::string list;
  for (const Node& energy : energies.children()) {
    if (energy.is_scalar()) list.append(list.empty() ? "" : " | ").append(energy.text());
  }
  if (!list.empty()) preamble.add({"cmenergies", "", list});
}

Heading heading_of(const Node& header, Heading::Role role, const Reader& reader) {
  return reader.overrulings().heading(header["name"].text(), role, header["units"].text());
}

struct SubmittedAxes {
  std::vector<Heading> headings;
  std::vector<std::vector<Node>> columns;
};

SubmittedAxes axes_of(const Node& document, const Reader& reader) {
  if (!document["independent_variables"].present()) {
    throw reader.fault(document.line(),
                       "this table has no 'independent_variables'; the file may be truncated");
  }
  SubmittedAxes axes;
  for (const Node& variable : document["independent_variables"].children()) {
    axes.headings.push_back(heading_of(variable["header"], Heading::centre, reader));
    axes.columns.push_back(variable["values"].children());
    reader.check_limit(axes.columns.size(), limits::axes, "axes", variable.line());
  }
  return axes;
}

void read_variable(const Node& variable, const SubmittedAxes& axes, Preamble preamble, Reader& reader) {
  for (const Node& q : variable["qualifiers"].children()) {
    preamble.add(
        {std::string(q["name"].text()), std::string(q["units"].text()), std::string(q["value"].text())});
  }
  TableBuilder builder(reader, variable.line(), preamble, axes.headings,
                       heading_of(variable["header"], Heading::value, reader));
  auto points = variable["values"].children();
  for (const auto& column : axes.columns) {
    if (column.size() == points.size()) continue;
    builder.fail(variable.line(), "this variable has " + std::to_string(points.size()) + " values for " +
                                      std::to_string(column.size()) + " bins");
    points.clear();
  }
  std::vector<Node> positions;
  for (std::size_t row = 0; row < points.size(); ++row) {
    positions.clear();
    for (const auto& column : axes.columns) positions.push_back(column[row]);
    add_point(builder, positions, points[row]);
  }
  builder.finish();
}

void read_submitted_table(const Node& document, Reader& reader) {
  const Preamble shared = preamble_of(document);
  const auto variables = document["dependent_variables"].children();
  const auto read_all = [&] {
    const SubmittedAxes axes = axes_of(document, reader);
    for (const Node& variable : variables)
      reader.attempt(variable.line(), shared, [&] { read_variable(variable, axes, shared, reader); });
  };
  reader.attempt(document.line(), shared, read_all, variables.size());
}

std::size_t count_in(const Node& node, std::size_t otherwise, const Reader& reader) {
  if (!node.present()) return otherwise;
  const auto count = parse_number(node.text());
  if (!count || *count < 0 || *count > limits::tables)
    throw reader.fault(node.line(), in_quotes(node.text()) + " is no count of columns");
  return static_cast<std::size_t>(*count);
}

/// One builder for each value column. Equal neighbouring headings and qualifiers are merged by a "colspan".
std::vector<TableBuilder> served_columns(const Node& document, std::size_t axis_count, Reader& reader) {
  std::vector<Heading> axes;
  std::vector<Node> headers;
  for (const Node& header : document["headers"].children()) {
    if (axes.size() < axis_count) {
      axes.push_back(heading_of(header, Heading::centre, reader));
    } else {
      headers.insert(headers.end(), count_in(header["colspan"], 1, reader), header);
      reader.check_limit(headers.size(), limits::tables, "tables", header.line());
    }
  }
  struct Span {
    std::size_t first, count;
    Qualifier qualifier;
  };
  std::vector<Span> spans;
  const auto qualifiers = document["qualifiers"].children();
  for (std::size_t k = 1; k < qualifiers.size() && k < 2 * limits::qualifiers; k += 2) {
    for (const Node& entry : qualifiers[k].children()) {
      const auto name = (entry["type"].present() ? entry["type"] : qualifiers[k - 1]).text().substr(0, 1000);
      spans.push_back({count_in(entry["group"], 0, reader),
                       count_in(entry["colspan"], 1, reader),
                       {std::string(name), "", std::string(entry["value"].text())}});
      reader.check_limit(spans.size(), 10 * limits::tables, "qualifiers", entry.line());
    }
  }
  std::vector<TableBuilder> builders;
  const Preamble shared = preamble_of(document);
  for (const Node& header : headers) {
    Preamble preamble = shared;
    for (const Span& span : spans) {
      if (builders.size() >= span.first && builders.size() < span.first + span.count)
        preamble.add(span.qualifier);
    }
    builders.emplace_back(reader, header.line(), preamble, axes, heading_of(header, Heading::value, reader));
  }
  return builders;
}

void read_served_table(const Node& document, Reader& reader) {
  const auto rows = document["values"].children();
  const auto axis_count =
      count_in(document["x_count"], rows.empty() ? 1 : rows[0]["x"].children().size(), reader);
  auto builders = served_columns(document, axis_count, reader);
  for (const Node& row : rows) {
    const auto positions = row["x"].children();
    const auto points = row["y"].children();
    for (std::size_t p = 0; p < points.size(); ++p) {
      const auto group = count_in(points[p]["group"], p, reader);
      if (positions.size() != axis_count || group >= builders.size()) {
        throw reader.fault(row.line(), "this row has other columns than 'headers' declares");
      }
      try {
        add_point(builders[group], positions, points[p]);
      } catch (const LimitError&) {
        throw;
      } catch (const InputError& error) {
        builders[group].fail(error);
      }
    }
  }
  for (TableBuilder& builder : builders) builder.finish();
}

/// The documents of the text. They are parsed apart, so that bad syntax in one spares the others.
std::vector<Line> documents_in(std::string_view text, const Reader& reader) {
  std::vector<Line> documents{{text, 1}};
  bool has_content = false;
  Lines lines(text);
  while (const auto line = lines.next()) {
    if (has_content && (line->text == "---" || line->text.starts_with("--- "))) {
      documents.back().text = {documents.back().text.data(), line->text.data()};
      reader.check_limit(documents.size(), 2 * limits::tables, "YAML documents", line->number);
      documents.push_back({{line->text.data(), text.data() + text.size()}, line->number});
    }
    has_content = has_content ||
                  !(trim(line->text).empty() || line->text.starts_with('%') || line->text.starts_with('#'));
  }
  return documents;
}

/// How many tables a document that cannot be parsed stands for, so that those after it keep their numbers.
std::size_t variables_in(std::string_view text) {
  std::size_t count = 0;
  for (auto at = text.find("dependent_variables"); at != text.npos;
       at = text.find("dependent_variables", at + 1)) {
    if (at > 0 && is_letter(text[at - 1])) continue;
    count = occurrences(text.substr(at, text.find("independent_variables", at) - at), "header");
    break;
  }
  return std::max<std::size_t>(count, 1);
}

}  // namespace

Preamble preamble_of(const Node& document) {
  Preamble preamble;
  preamble.name = document["name"].text();
  if (document["description"].is_scalar())
    preamble.description = document["description"].text().substr(0, 1000);
  const Node keywords = document["keywords"];
  if (keywords.is_map()) {
    add_energies(preamble, keywords["cmenergies"]);
    return preamble;
  }
  for (const Node& keyword : keywords.children()) {
    if (keyword["name"].text() == "cmenergies") add_energies(preamble, keyword["values"]);
  }
  return preamble;
}

bool is_hepdata_yaml(std::string_view text) {
  if (trim(text).starts_with('{') || text.starts_with("```json")) return true;
  return any_early_line(text, [](std::string_view line) {
    if (line.starts_with('"') || line.starts_with('\'')) line.remove_prefix(1);
    return starts_ignoring_case(line, "dependent_variables") ||
           starts_ignoring_case(line, "independent_variables") || line.starts_with("data_file:") ||
           line.starts_with("headers\":");
  });
}

void read_documents(std::string_view text, Reader& reader, const std::function<void(const Node&)>& read) {
  const std::string mended = mend_yaml(text, reader.file());
  for (const Line& part : documents_in(mended, reader)) {
    const auto parse = [&] {
      const Tree tree(part.text, reader.file(), part.number);
      reader.count_aliased_nodes(tree.aliased_nodes(), part.number);
      for (const Node& document : tree.documents()) {
        if (document.is_map()) read(document);
      }
    };
    reader.attempt(part.number, {}, parse, variables_in(part.text));
  }
}

void read_hepdata_yaml(std::string_view text, Reader& reader) {
  const std::size_t before = reader.table_count();
  bool is_index = false;
  read_documents(text, reader, [&](const Node& document) {
    is_index = is_index || document["data_file"].present() || document["data_tables"].present();
    if (document["dependent_variables"].present()) {
      read_submitted_table(document, reader);
    } else if (document["headers"].present()) {
      read_served_table(document, reader);
    }
  });
  if (reader.table_count() > before) return;
  throw reader.fault(
      1, is_index
             ? "this is the index of a HEPData record; name its folder, or one of the tables that it lists"
             : "this is no HEPData table: it has neither 'dependent_variables' nor 'headers'");
}

}  // namespace rapidiff::data
