#include "data/columns/layout.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

bool is_position(const Heading& h) { return h.role == Heading::centre || h.role == Heading::edge; }
bool is_width(const Heading& h) { return h.role == Heading::half_width || h.role == Heading::width; }

/// "x", "low" and "ex" name no axis of their own.
std::string axis_key(const Heading& h) {
  return h.kind == AxisKind::other ? "=" + h.subject : axis_of(h).name;
}

/// Settles the headings whose meaning depends on the others.
class Arrangement {
 public:
  explicit Arrangement(Layout& layout) : layout_(layout), headings_(layout.headings) {}

  void run() {
    decide_y();
    decide_edges();
    decide_owners();
    decide_values();
    decide_widths();
    for (std::size_t c = 0; c < headings_.size() && layout_.problem.empty(); ++c) place(c);
    place_errors();
    if (!layout_.problem.empty()) return;
    if (layout_.values.empty()) layout_.problem = "no column is named 'value'";
    if (layout_.axes.empty()) layout_.problem = "no column is named 'eta', 'y' or 'pT'";
    for (const AxisColumns& axis : layout_.axes) {
      if (axis.lo.has_value() == axis.hi.has_value() && (axis.lo || axis.centre)) continue;
      layout_.problem =
          "the axis " + in_quotes(axis_of(axis.heading).name) + " needs a position, or both of its edges";
    }
  }

 private:
  [[nodiscard]] bool has(Heading::Role role) const {
    return std::any_of(headings_.begin(), headings_.end(), [&](const Heading& h) { return h.role == role; });
  }

  /// "y" is the value in "x y ey" and "pT y err", but the rapidity in "y dN/dy err" and "pT y value".
  void decide_y() {
    const bool has_value = has(Heading::value);
    bool after_axis = false;
    for (std::size_t c = 0; c < headings_.size(); ++c) {
      Heading& h = headings_[c];
      const bool value_follows = c + 1 < headings_.size() && headings_[c + 1].role == Heading::unknown;
      const bool may_be_value = (h.kind == AxisKind::y || canonical(h.name) == "<pt>") && !h.role_is_given;
      if (may_be_value && h.role == Heading::centre && after_axis && !has_value && !value_follows) {
        h.role = Heading::value;
        y_is_value_ = y_is_value_ || h.kind == AxisKind::y;
      }
      after_axis = after_axis || is_position(h);
    }
  }

  /// An unknown heading is an axis if it has both edges. The edges of the value, as in "x y ylow yhigh", are
  /// its error if it has no other.
  void decide_edges() {
    std::map<std::string, int> sides;
    std::set<std::string> values;
    for (const Heading& h : headings_) {
      if (h.role == Heading::edge) sides[axis_key(h)] |= h.side;
      if (h.role == Heading::value) values.insert(axis_key(h));
    }
    const bool has_error = has(Heading::error);
    bool after_edge = false;
    bool after_edge_and_value = false;
    for (Heading& h : headings_) {
      after_edge_and_value = after_edge_and_value || (after_edge && h.role == Heading::value);
      after_edge = after_edge || (h.role == Heading::edge && h.side == Heading::upper);
      const bool has_edges = sides[axis_key(h)] == (Heading::lower | Heading::upper);
      if (h.role == Heading::unknown && has_edges && !h.subject.empty()) h.role = Heading::centre;
      if (h.role != Heading::edge) continue;
      if (values.contains(axis_key(h)) || axis_key(h) == "=" || (h.subject.empty() && after_edge_and_value)) {
        h.role = has_error ? Heading::unknown : Heading::error;
        h.label = "error";
        h.is_edge_of_value = true;
      } else if (h.kind == AxisKind::other && !has_edges) {
        h.role = Heading::unknown;
        h.side = Heading::both;
      }
    }
  }

  /// "ratio_err" belongs to "ratio", "error_pp" to "value_pp", and "sigma_N" to "N".
  void decide_owners() {
    for (std::size_t c = 0; c < headings_.size(); ++c) {
      const Heading& h = headings_[c];
      if (h.role <= Heading::skip || h.role == Heading::value) owners_.try_emplace(h.subject, c);
    }
    owners_.erase("");
    for (Heading& h : headings_) {
      if (!owners_.contains(h.may_be_error_of)) continue;
      h.role = Heading::error;
      h.subject = h.may_be_error_of;
    }
  }

  /// Without a column called `value`, an unknown heading is a value if it is the only one, if it is the first
  /// after the axes, or if it has errors.
  void decide_values() {
    const auto is_open = [](const Heading& h) {
      return h.role == Heading::unknown && h.side == Heading::both && h.kind != AxisKind::pT &&
             h.kind != AxisKind::eta;
    };
    if (std::any_of(headings_.begin(), headings_.end(),
                    [](const Heading& h) { return is_any(h.name, {"value"}) && h.role == Heading::value; }))
      return;
    std::set<std::string> with_errors;
    for (const Heading& h : headings_) {
      if (h.role == Heading::error && owners_.contains(h.subject)) with_errors.insert(h.subject);
    }
    bool has_value = has(Heading::value);
    bool in_place = !has_value && std::count_if(headings_.begin(), headings_.end(), is_open) == 1;
    for (std::size_t c = 0; c < headings_.size(); ++c) {
      Heading& h = headings_[c];
      const Heading* next = c + 1 < headings_.size() ? &headings_[c + 1] : nullptr;
      const bool errors_follow = next && next->role == Heading::error && !with_errors.contains(next->subject);
      if (is_open(h) && in_place && (!has_value || errors_follow || with_errors.contains(h.subject))) {
        h.role = Heading::value;
        has_value = true;
      }
      in_place = in_place || is_position(h);
    }
  }

  /// "yerr" is the rapidity's half width in "y yerr dN/dy err", but the value's error in "y dN/dy yerr".
  void decide_widths() {
    std::set<std::string> axes;
    bool has_own_error = false;
    for (const Heading& h : headings_) {
      if (is_position(h)) axes.insert(axis_key(h));
      has_own_error = has_own_error || (h.role == Heading::error && (!h.sys || h.total) && !h.normalisation);
    }
    bool after_value = false;
    for (Heading& h : headings_) {
      after_value = after_value || h.role == Heading::value;
      const bool has_axis = axes.contains(axis_key(h)) || h.kind == AxisKind::unnamed;
      if (h.role == Heading::half_width && h.label == "error" && !(h.role_is_given && has_axis) &&
          (y_is_value_ || !has_axis || (after_value && !has_own_error))) {
        h.role = Heading::error;
        h.subject.clear();
        if (has_axis)
          layout_.notes.push_back(
              h.shown + " is taken as the error of the value; if it is the half width of the bin, " +
              overrule_with(parse_heading(h.name, Heading::value), "y half width"));
      } else if (is_width(h) && (!has_axis || h.per > 0)) {
        h.role = Heading::unknown;
      }
    }
  }

  void fill(Column& slot, std::size_t column) {
    if (slot)
      layout_.problem = "the column " + headings_[column].shown + " repeats " + headings_[*slot].shown;
    slot = column;
  }

  /// A bare "low", "high" or "ex" belongs to the axis before it. A second position starts another axis.
  AxisColumns& axis_for(const Heading& h) {
    auto& axes = layout_.axes;
    auto found = std::find_if(axes.begin(), axes.end(), [&](const AxisColumns& a) {
      return axis_key(a.heading) == axis_key(h) && !(h.role == Heading::centre && a.centre);
    });
    const bool is_bare = axis_key(h) == "x" && h.role != Heading::centre;
    if (found == axes.end() && is_bare && !axes.empty() && (!axes.back().hi || is_width(h))) --found;
    if (found == axes.end()) return axes.emplace_back(AxisColumns{h});
    Heading& axis = found->heading;
    if (axis.unit.empty()) axis.unit = h.unit;
    if ((!h.unit.empty() && gev_in(canonical(h.unit)) != gev_in(canonical(axis.unit))) ||
        h.factor != axis.factor)
      layout_.problem = "the columns of " + in_quotes(axis_of(axis).name) + " have different units";
    Heading& other = layout_.others.emplace_back(h);
    other.kind = axis.kind;
    other.label = axis_of(axis).name;
    return *found;
  }

  void place(std::size_t column) {
    const Heading& h = headings_[column];
    if (h.role <= Heading::skip) layout_.others.push_back(h);
    if (h.role == Heading::value) layout_.values.push_back({h, column});
    if (!is_position(h) && !is_width(h)) return;
    AxisColumns& axis = axis_for(h);
    if (layout_.axes.size() > limits::axes) layout_.problem = "there are too many axes";
    if (h.role == Heading::centre) fill(axis.centre, column);
    if (h.role == Heading::edge) fill(h.side == Heading::lower ? axis.lo : axis.hi, column);
    if (!is_width(h)) return;
    if (h.side != Heading::upper) fill(axis.below, column);
    if (h.side != Heading::lower) fill(axis.above, column);
    axis.share = h.role == Heading::width ? 0.5 : 1;
  }

  [[nodiscard]] bool has_error_after(std::size_t column) const {
    return std::any_of(headings_.begin() + static_cast<std::ptrdiff_t>(column), headings_.end(),
                       [](const Heading& h) { return h.role == Heading::error; });
  }

  /// An error belongs to the column that it names, or else to the value before it, or else to the first.
  void place_errors() {
    std::map<std::size_t, std::size_t> value_in;
    for (std::size_t v = 0; v < layout_.values.size(); ++v) value_in[layout_.values[v].column] = v;
    std::map<std::pair<std::size_t, std::string>, std::size_t> places;
    for (std::size_t c = 0, v = 0; c < headings_.size() && !value_in.empty(); ++c) {
      Heading h = headings_[c];
      if (value_in.contains(c)) v = value_in[c];
      if (h.role != Heading::error) continue;
      const auto owner = owners_.find(h.subject);
      const bool names_other = owner != owners_.end() && layout_.values[v].heading.subject != h.subject;
      if (names_other && !value_in.contains(owner->second)) {
        h.role = headings_[owner->second].role;
        layout_.others.push_back(h);
        continue;
      }
      const std::size_t own = names_other ? value_in[owner->second] : v;
      if (owner != owners_.end()) h.subject.clear();
      auto& errors = layout_.values[own].errors;
      const bool is_bare = h.label == "error" && h.side == Heading::both;
      const std::size_t first_value = layout_.values[0].column;
      // In "pT err yield err" the first may be the axis'.
      const bool may_be_width = c > 0 && c < first_value && headings_[c - 1].role == Heading::centre &&
                                has_error_after(first_value);
      if (is_bare && (may_be_width || (h.is_symbol && places.contains({own, h.label})))) {
        h.role = Heading::unknown;
        layout_.others.push_back(h);
        continue;
      }
      const auto place = places.try_emplace({own, h.label}, errors.size());
      if (place.second) errors.push_back({h});
      ErrorColumnPair& pair = errors[place.first->second];
      if (h.side != Heading::upper) fill(pair.down, c);
      if (h.side != Heading::lower) fill(pair.up, c);
      if (!place.second) join_sides(pair.heading, h);
    }
  }

  /// What one side says of the figures holds for both.
  void join_sides(Heading& pair, const Heading& other) {
    if (pair.per.value_or(0) != other.per.value_or(0) || pair.factor != other.factor ||
        pair.power != other.power)
      layout_.problem = "the columns " + pair.shown + " and " + other.shown + " have different units";
    pair.shown =
        pair.side == Heading::upper ? pair.shown + " and " + other.shown : other.shown + " and " + pair.shown;
    pair.side = Heading::both;
    pair.figures = std::max(pair.figures, other.figures);
  }

  Layout& layout_;
  std::vector<Heading>& headings_;
  std::map<std::string, std::size_t> owners_;
  bool y_is_value_ = false;
};

}  // namespace

bool Layout::ignores_a_column() const {
  return std::any_of(others.begin(), others.end(),
                     [](const Heading& h) { return h.role == Heading::unknown; });
}

Layout layout_of_names(const std::vector<std::string>& names, const Overrulings& overrulings) {
  Layout layout;
  layout.count = names.size();
  layout.is_plain = true;
  for (const std::string& name : names)
    layout.headings.push_back(overrulings.heading(name, Heading::unknown, "", layout.headings.size() + 1));
  Arrangement(layout).run();
  return layout;
}

}  // namespace rapidiff::data
