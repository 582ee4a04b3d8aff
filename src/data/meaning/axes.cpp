#include <algorithm>
#include <tuple>

#include "data/meaning/meaning.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

using physics::Interval;

void remove_axis(Table& table, Headings& headings, std::size_t axis) {
  for (Row& row : table.rows) row.bins.erase(row.bins.begin() + axis);
  table.axes.erase(table.axes.begin() + axis);
  headings.others.push_back(headings.axes[axis]);
  headings.axes.erase(headings.axes.begin() + axis);
}

/// Whether axis `b` only adds to axis `a`, as its upper edge or as a mean inside its bins, and is now spent.
bool absorb(Table& table, Headings& headings, std::size_t a, std::size_t b) {
  // "bins" and "bin centre" are of whichever axis the figures say.
  const auto is_bare = [&](std::size_t k) { return headings.axes[k].subject.empty(); };
  const bool is_same = table.axes[a].kind == table.axes[b].kind && table.axes[a].name == table.axes[b].name;
  if (a == b || !(is_same || is_bare(a) || is_bare(b))) return false;
  const auto count = [&](const auto& test) {
    return static_cast<std::size_t>(std::count_if(table.rows.begin(), table.rows.end(), [&](const Row& row) {
      return test(row.bins[a], row.bins[b]);
    }));
  };
  if (is_same && headings.axes[a].side == Heading::lower && headings.axes[b].side == Heading::upper &&
      count([](Interval lo, Interval hi) { return lo.width() == 0 && lo.hi <= hi.lo; }) ==
          table.rows.size()) {
    for (Row& row : table.rows) row.bins[a].hi = row.bins[b].hi;
    return true;
  }
  const std::size_t inside = count([](Interval bin, Interval mean) {
    return bin.lo <= mean.lo && mean.hi <= bin.hi && mean.width() < bin.width();
  });
  if (2 * inside <= table.rows.size()) return false;
  add_note(table, "the bins " + headings.axes[a].shown + " are used, and the positions " +
                      headings.axes[b].shown + " inside them are left out; for the reverse, " +
                      overrule_with(headings.axes[a], "skip"));
  if (is_bare(a)) {
    table.axes[a] = table.axes[b];
    headings.axes[a].kind = headings.axes[b].kind;
  }
  headings.axes[b].role = Heading::skip;
  return true;
}

/// Two blocks that were pasted together without a header between them would be fitted as one.
bool note_overlap(Table& table, std::size_t axis) {
  const auto others_before = [&](const Row* a, const Row* b) {
    for (std::size_t k = 0; k < a->bins.size(); ++k) {
      if (k != axis && a->bins[k] != b->bins[k])
        return std::tie(a->bins[k].lo, a->bins[k].hi) < std::tie(b->bins[k].lo, b->bins[k].hi);
    }
    return false;
  };
  std::vector<const Row*> rows;
  rows.reserve(table.rows.size());
  for (const Row& row : table.rows) rows.push_back(&row);
  std::stable_sort(rows.begin(), rows.end(), [&](const Row* a, const Row* b) {
    const Interval x = a->bins[axis], y = b->bins[axis];
    return others_before(a, b) || (!others_before(b, a) && std::tie(x.lo, x.hi) < std::tie(y.lo, y.hi));
  });
  const Row* furthest = nullptr;
  for (std::size_t r = 1; r < rows.size(); ++r) {
    if (!furthest || rows[r - 1]->bins[axis].hi >= furthest->bins[axis].hi) furthest = rows[r - 1];
    if (others_before(rows[r - 1], rows[r])) {
      furthest = nullptr;
      continue;
    }
    const Interval before = furthest->bins[axis], bin = rows[r]->bins[axis];
    const bool is_same = rows[r - 1]->bins == rows[r]->bins;
    // Rounded centres and widths give edges that cross a little. Classes of centrality may well overlap.
    const bool overlaps = table.axes[axis].kind != AxisKind::other && bin.width() > 0 &&
                          before.hi - bin.lo > 0.05 * std::min(before.width(), bin.width());
    if (!is_same && !overlaps) continue;
    const auto [first, second] = std::minmax((is_same ? rows[r - 1] : furthest)->line, rows[r]->line);
    add_note(table, "lines " + std::to_string(first) + " and " + std::to_string(second) +
                        (is_same ? " have the same bin" : " have bins that overlap") + "; both are kept");
    return true;
  }
  return false;
}

}  // namespace

void resolve_axes(Table& table, Headings& headings) {
  for (std::size_t b = table.axes.size(); b-- > 0;) {
    if (headings.axes[b].role == Heading::skip) remove_axis(table, headings, b);
  }
  for (std::size_t b = table.axes.size(); b-- > 0;) {
    bool is_spent = false;
    for (std::size_t a = 0; a < table.axes.size() && !is_spent; ++a) is_spent = absorb(table, headings, a, b);
    if (is_spent) remove_axis(table, headings, b);
  }
  for (std::size_t a = 0; a < table.axes.size(); ++a) {
    // One edge alone, such as "pT min", is a threshold.
    const bool has_bins = std::any_of(table.rows.begin(), table.rows.end(),
                                      [&](const Row& row) { return row.bins[a].width() > 0; });
    if (headings.axes[a].role == Heading::edge && !headings.are_plain && !has_bins)
      table.axes[a] = {AxisKind::other, headings.axes[a].name, table.axes[a].unit, false};
  }
  for (std::size_t a = 0; a < table.axes.size() && !note_overlap(table, a);) ++a;
}

}  // namespace rapidiff::data
