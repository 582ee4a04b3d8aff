// What ROOT's TGraph::Print() writes: "x[0]=0.25, y[0]=1615, ex[0]=0.25, ey[0]=39". Each graph starts at 0.

#include "data/columns/layout.hpp"
#include "data/formats/formats.hpp"

namespace rapidiff::data {
namespace {

bool is_point(std::string_view line) {
  return contains_any(line, {"x[", "X["}) && contains(line, "]=") && !comment_of(line);
}

}  // namespace

bool is_root_graph(std::string_view text) { return any_early_line(text, is_point); }

void read_root_graph(std::string_view text, Reader& reader) {
  const auto& given = reader.take_names();
  std::optional<Block> block;
  std::vector<std::string> first_names;
  Lines lines(text);
  while (const auto line = lines.next()) {
    const auto point = without_padding(line->text);
    if (!contains(point, "]=") || comment_of(point)) continue;
    const auto mark = point.find_first_of(",;\t");
    Cells cells = split_cells(point, mark == point.npos ? ' ' : point[mark]);
    std::vector<std::string> names;
    for (auto& cell : cells) {
      names.push_back(lower_case(cell.substr(0, cell.find('['))));
      cell.remove_prefix(cell.find('=') + 1);
    }
    if (!block || contains(point, "[0]=")) {
      first_names = names;
      if (block) block->finish();
      block.emplace(reader, line->number, Preamble(),
                    layout_of_names(given.empty() ? names : given, reader.overrulings()));
    }
    if (names != first_names)
      block->fail(line->number, "this point has other coordinates than the first of its graph");
    block->add_row(cells, line->number);
  }
  if (block) block->finish();
}

}  // namespace rapidiff::data
