// What ROOT's TGraph::Print() writes: "x[0]=0.25, y[0]=1615, ex[0]=0.25, ey[0]=39". Each graph starts at 0.

#include "data/columns/layout.hpp"
#include "data/formats/formats.hpp"

namespace rapidiff::data {
namespace {

bool is_point(std::string_view line) { return line.starts_with("x[") && contains(line, "]="); }

}  // namespace

bool is_root_graph(std::string_view text) { return any_early_line(text, is_point); }

void read_root_graph(std::string_view text, Reader& reader) {
  const auto& given = reader.take_names();
  std::optional<Block> block;
  Lines lines(text);
  while (const auto line = lines.next()) {
    const auto point = without_padding(line->text);
    if (!is_point(point)) {
      if (block && contains(point, "]=") && !comment_of(point))
        block->fail(line->number, in_quotes(point) + " is no point of a graph");
      continue;
    }
    Cells cells = split_cells(point, ',');
    std::vector<std::string> names;
    for (auto& cell : cells) {
      names.emplace_back(cell.substr(0, cell.find('[')));
      cell.remove_prefix(cell.find('=') + 1);
    }
    if (!block || point.starts_with("x[0]")) {
      if (block) block->finish();
      block.emplace(reader, line->number, Preamble(),
                    layout_of_names(given.empty() ? names : given, reader.overrulings()));
    }
    block->add_row(cells, line->number);
  }
  if (block) block->finish();
}

}  // namespace rapidiff::data
