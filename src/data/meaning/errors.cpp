#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "data/meaning/meaning.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

/// In how many rows the two figures of a source are such.
struct Evidence {
  std::size_t rows = 0, symmetric = 0, same_side = 0, around_value = 0, close_below = 0;
};

std::vector<Evidence> evidence_in(const Table& table) {
  std::vector<Evidence> all(table.sources.size());
  for (const Row& row : table.rows) {
    for (const Error& error : row.errors) {
      Evidence& evidence = all[error.source];
      const bool same_side = error.down != 0 && error.up != 0 && (error.down > 0) == (error.up > 0);
      ++evidence.rows;
      evidence.symmetric += error.down == -error.up;
      evidence.same_side += same_side;
      const auto [low, high] = std::minmax(error.down, error.up);
      evidence.around_value += low != -high && low <= row.value && row.value <= high && low < high;
      evidence.close_below += same_side && std::abs(low) > std::abs(row.value) / 2;
    }
  }
  return all;
}

/// What the two figures are where the heading does not say. HEPData's formats define them as signed shifts,
/// but many submissions give sizes; plain columns define nothing.
Heading::Figures guess_figures(Table& table, const Source& source, const Evidence& seen, bool is_plain) {
  const Heading& heading = source.heading;
  const std::string error = "the error " + heading.shown;
  if (2 * seen.around_value > seen.rows && (seen.close_below > 0 || heading.is_edge_of_value) &&
      !(heading.per > 0)) {
    add_note(table,
             error +
                 " brackets the value, so its numbers are taken as lower and upper bounds; if they are "
                 "distances from the value, " +
                 overrule_with(heading, "sizes"));
    return Heading::bounds;
  }
  if (!source.has_negative_side && is_plain) return Heading::sizes;
  if (seen.same_side == 0) return Heading::shifts;
  if (!source.has_negative_side) {
    add_note(table,
             "both sides of " + error +
                 " are positive in every row, so the minus is taken as a size; if both shift the value up, " +
                 overrule_with(heading, "shifts"));
    return Heading::sizes;
  }
  add_note(table, "both sides of " + error + " have the same sign in " + std::to_string(seen.same_side) +
                      " of its rows, where it counts on one side only; if a sign is missing, " +
                      overrule_with(heading, "sizes"));
  return Heading::shifts;
}

/// Two symmetric errors such as "sys up" and "sys down" are the sides of one. Any other label has no side,
/// and nor have "sys,low pT" and "sys,high pT".
void pair_labelled_sides(Table& table, Headings& headings, const std::vector<Evidence>& evidence) {
  std::map<std::string, int> sides;
  std::vector<std::string> stems(evidence.size());
  for (std::size_t s = 0; s < evidence.size(); ++s) {
    const Heading& heading = headings.sources[s].heading;
    if (heading.side == Heading::both || evidence[s].symmetric < evidence[s].rows) continue;
    stems[s] = "=" + heading.stem;
    if (!heading.side_needs_partner && !heading.independent) sides[stems[s]] |= heading.side;
  }
  for (std::size_t s = 0; s < evidence.size(); ++s) {
    Heading& heading = headings.sources[s].heading;
    const bool is_one =
        sides[stems[s]] == (Heading::lower | Heading::upper) || (heading.role_is_given && !stems[s].empty());
    if (!is_one) heading.side = Heading::both;
    if (heading.side == Heading::both || heading.role_is_given) continue;
    add_note(table, heading.shown + " is taken as one side of an error; if it is a source of its own, " +
                        overrule_with(parse_heading(heading.name, Heading::value), "independent"));
  }
}

void resolve_sides(Table& table, Headings& headings) {
  const auto evidence = evidence_in(table);
  pair_labelled_sides(table, headings, evidence);
  for (std::size_t s = 0; s < evidence.size(); ++s) {
    Source& source = headings.sources[s];
    Heading::Figures& figures = source.heading.figures;
    if (!source.has_two_sides) {
      if (figures == Heading::bounds && source.heading.overrulings != 0)
        fail(
            table, table.line,
            "'columns' gives bounds for " + source.heading.shown + ", which has only one number in each row");
      if (figures == Heading::bounds) figures = Heading::unsaid;
      continue;
    }
    if (figures == Heading::unsaid) figures = guess_figures(table, source, evidence[s], headings.are_plain);
    if (figures == Heading::bounds && evidence[s].around_value < evidence[s].rows)
      fail(table, table.line,
           "the bounds " + source.heading.shown + " do not bracket every value; if they are distances, " +
               overrule_with(source.heading, "sizes"));
    source.taken = figures == Heading::sizes    ? ", sizes"
                   : figures == Heading::bounds ? ", bounds"
                                                : ", shifts";
  }
  for (Row& row : table.rows) {
    for (Error& error : row.errors) {
      const Heading& heading = headings.sources[error.source].heading;
      if (heading.figures == Heading::bounds)
        error = {error.source, tidy(error.down - row.value), tidy(error.up - row.value)};
      if (heading.figures == Heading::sizes || heading.side != Heading::both)
        error = {error.source, 0.0 - std::abs(error.down), std::abs(error.up)};
      if (heading.side != Heading::both) (heading.side == Heading::upper ? error.down : error.up) = 0;
    }
  }
}

/// A ratio to the total from here on is no matter of rounding. Published errors have few digits.
constexpr double clearly_larger = 1.1;

/// The heading of each source, or null for one that can be no part of `total`: itself, an independent one,
/// or one of a named cause that alone is clearly larger in most rows.
std::vector<const Heading*> possible_parts(const Table& table, const Headings& headings, std::size_t total) {
  std::vector<int> votes_for_larger(headings.sources.size());
  for (const Row& row : table.rows) {
    const auto own =
        std::find_if(row.errors.begin(), row.errors.end(), [&](const Error& e) { return e.source == total; });
    if (own == row.errors.end()) continue;
    const double limit = clearly_larger * total_error({*own});
    for (const Error& error : row.errors)
      votes_for_larger[error.source] += total_error({error}) >= limit ? 1 : -1;
  }
  std::vector<const Heading*> possible;
  for (std::size_t s = 0; s < headings.sources.size(); ++s) {
    const Heading& h = headings.sources[s].heading;
    const bool is_too_large =
        votes_for_larger[s] > 0 && !h.subject.empty() && !headings.sources[total].heading.role_is_given;
    possible.push_back(s == total || h.independent || is_too_large ? nullptr : &h);
  }
  return possible;
}

/// The sources that may have been added up to another.
class Parts {
 public:
  Parts(const Table& table, const std::vector<const Heading*>& possible, std::size_t total,
        const std::function<bool(const Heading&)>& test)
      : total_(total) {
    for (const Heading* heading : possible) is_part_.push_back(heading != nullptr && test(*heading));
    for (const Row& row : table.rows) {
      const double ratio = over_total(row);
      if (ratio > 0) smallest_ = std::min(smallest_, ratio);
      largest_ = std::max(largest_, ratio);
    }
  }

  [[nodiscard]] bool has(std::size_t source) const { return is_part_[source]; }
  [[nodiscard]] bool are_several() const { return std::count(is_part_.begin(), is_part_.end(), true) > 1; }
  [[nodiscard]] bool exist() const { return largest_ > 0; }
  [[nodiscard]] bool exceed_total() const { return largest_ >= clearly_larger; }
  [[nodiscard]] bool give_total() const { return exist() && smallest_ > 0.9 && !exceed_total(); }

  /// 0 unless the row has both.
  [[nodiscard]] double over_total(const Row& row) const {
    std::vector<Error> total;
    std::vector<Error> parts;
    for (const Error& error : row.errors) {
      if (error.source == total_) total.push_back(error);
      if (is_part_[error.source]) parts.push_back(error);
    }
    return total.empty() ? 0 : total_error(parts) / total_error(total);
  }

 private:
  std::size_t total_;
  std::vector<bool> is_part_;
  double smallest_ = 1, largest_ = 0;
};

/// Keeps the parts if they give the total. Else it keeps the total, or both if the heading leaves a doubt.
void count_once(Table& table, Headings& headings, std::size_t index) {
  Source& source = headings.sources[index];
  const Heading& total = source.heading;
  const bool of_sys = total.sys && !total.stat;
  const bool of_both = total.sys && total.stat;
  // A bare "sys" is most often one error among others, and sums only its correlated and uncorrelated parts.
  const auto is_sys = [&](const Heading& h) {
    return !h.stat && (h.says_correlation || (h.sys && total.total));
  };
  const auto possible = possible_parts(table, headings, index);
  const Parts all(table, possible, index, [&](const Heading& h) { return !of_sys || is_sys(h); });
  const Parts named(table, possible, index, [&](const Heading& h) {
    return !h.normalisation &&
           (of_sys ? is_sys(h) : !of_both || h.stat || h.sys || (h.subject.empty() && !h.total));
  });
  // Two errors may be equal by chance, so only a plain total is the sum of a single other.
  const bool is_plain_total = total.total && total.subject.empty();
  const auto is_sum_of = [&](const Parts& parts) {
    return parts.give_total() && (parts.are_several() || (is_plain_total && named.exist()));
  };
  const bool is_sum = is_sum_of(all) || is_sum_of(named);
  const bool is_sure = total.total && (total.role_is_given || (!of_sys && is_plain_total));
  // A normalisation is no part of "stat+sys", nor of a total that is too small to hold it.
  const Parts& parts = (is_sum ? !is_sum_of(named) : !of_both && !all.exceed_total()) ? all : named;
  if (!is_sum && !is_sure) {
    const Parts other_sys(table, possible, index, [](const Heading& h) { return h.sys && !h.stat; });
    if (parts.exist() && (is_plain_total || (total.subject.empty() && !of_sys))) {
      add_note(table, total.shown +
                          " is added to the other errors; if it is the total of all, name it 'total', or " +
                          overrule_with(total, "total"));
    } else if (of_sys && other_sys.are_several() && other_sys.give_total()) {
      add_note(table, total.shown + " is added to the other systematic errors; if it is their total, " +
                          overrule_with(total, "sys total"));
    }
    return;
  }
  if (!parts.exist()) return;
  for (Row& row : table.rows) {
    if (parts.over_total(row) == 0) continue;
    std::erase_if(row.errors,
                  [&](const Error& e) { return is_sum ? e.source == index : parts.has(e.source); });
  }
  for (std::size_t s = 0; s < headings.sources.size(); ++s) {
    if (is_sum ? s == index : parts.has(s))
      headings.sources[s].taken +=
          is_sum ? ", left out as the sum of others" : ", left out as a part of " + total.shown;
  }
  add_note(table, is_sum
                      ? "the error " + total.shown + " is the sum of other errors, and is not counted again"
                      : "its parts do not add up to the error " + total.shown +
                            ", so they are left out; to keep one, add 'NAME=independent' to 'columns'");
}

}  // namespace

void resolve_errors(Table& table, Headings& headings) {
  resolve_sides(table, headings);
  const auto& sources = headings.sources;
  for (const Source& source : sources) {
    if (std::abs(source.heading.confidence.value_or(68) - 68) >= 1)
      table.claims.confidence = source.heading.confidence;
  }
  // The narrower totals come first, since they may be parts of the wider ones.
  const std::function<bool(const Heading&)> totals[] = {
      [](const Heading& h) { return h.total && h.sys && !h.stat && h.subject.empty(); },
      [](const Heading& h) { return !h.total && h.sys && h.subject.empty(); },
      [](const Heading& h) { return h.total && h.sys && h.stat && h.subject.empty(); },
      [](const Heading& h) { return h.total && !h.subject.empty(); },
      [](const Heading& h) { return h.total && !h.sys && !h.stat && h.subject.empty(); },
      [&](const Heading& h) {
        return !h.total && !h.sys && !h.stat && is_any(h.subject, {"", "overall"}) && sources.size() > 2;
      }};
  for (const auto& is_total : totals) {
    const auto found = std::find_if(sources.begin(), sources.end(), [&](const Source& source) {
      return is_total(source.heading) && !source.heading.independent && source.heading.side == Heading::both;
    });
    if (found != sources.end()) count_once(table, headings, found - sources.begin());
  }
}

}  // namespace rapidiff::data
