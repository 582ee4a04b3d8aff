#include "data/columns/layout.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "data/columns/roles.hpp"
#include "data/meaning/meaning.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

bool same_axis(const Axis& a, const Axis& b) {
  return a.kind == b.kind && canonical(a.name) == canonical(b.name);
}

/// Settles the headings whose meaning depends on the others.
class Arrangement {
 public:
  explicit Arrangement(const std::vector<std::string>& names) : names_(names) {
    roles_.reserve(names.size());
    for (const std::string& name : names) roles_.push_back(role_of(name));
    layout_.count = names.size();
  }

  Layout run() {
    decide_y();
    decide_unknowns();
    for (std::size_t c = 0; c < roles_.size() && layout_.problem.empty(); ++c) place(c);
    if (!layout_.problem.empty()) return layout_;
    layout_.ignored.insert(layout_.ignored.end(), ignored_errors_.begin(), ignored_errors_.end());
    if (layout_.values.empty()) layout_.problem = "no column is named 'value'";
    if (layout_.axes.empty()) layout_.problem = "no column is named 'eta', 'y' or 'pT'";
    for (const AxisColumns& axis : layout_.axes) {
      if (axis.lo.has_value() == axis.hi.has_value() && (axis.lo || axis.centre)) continue;
      layout_.problem = "the axis " + in_quotes(axis.axis.name) + " needs a position, or both of its edges";
    }
    return layout_;
  }

 private:
  [[nodiscard]] bool any_role(bool (*test)(const Role&)) const {
    return std::any_of(roles_.begin(), roles_.end(), test);
  }

  /// "y" is the value in "x y ey" and "pT y err", but the rapidity in "y dN/dy err" and "pT y value".
  void decide_y() {
    const bool has_value = any_role([](const Role& r) { return r.kind == Role::value; });
    bool after_axis = false;
    bool y_is_value = false;
    for (std::size_t c = 0; c < roles_.size(); ++c) {
      Role& role = roles_[c];
      const bool is_y = role.axis.kind == AxisKind::y;
      const bool value_follows = c + 1 < roles_.size() && roles_[c + 1].kind == Role::unknown;
      if (is_y && role.kind == Role::centre && after_axis && !has_value && !value_follows) {
        role.kind = Role::value;
        y_is_value = true;
      }
      if (is_y && role.kind == Role::half_width && y_is_value) role = {Role::error, role.side, {}, "error"};
      after_axis = after_axis || role.kind == Role::centre || role.kind == Role::edge;
    }
  }

  /// An unknown heading is an axis if it has edges. Without a column called `value`, it is a value if it is
  /// the only one, if it is the first after the axes, or if errors follow it.
  void decide_unknowns() {
    std::set<std::string> with_edges;
    for (const Role& role : roles_) {
      if (role.kind == Role::edge) with_edges.insert(canonical(role.axis.name));
    }
    const auto is_open = [](const Role& role) {
      return role.kind == Role::unknown && !role.axis.name.empty();
    };
    for (Role& role : roles_) {
      if (is_open(role) && with_edges.contains(canonical(role.axis.name))) role.kind = Role::centre;
    }
    if (std::any_of(names_.begin(), names_.end(), [](const auto& n) { return is_any(trim(n), {"value"}); }))
      return;
    bool has_value = any_role([](const Role& r) { return r.kind == Role::value; });
    bool in_place = !has_value && std::count_if(roles_.begin(), roles_.end(), is_open) == 1;
    for (std::size_t c = 0; c < roles_.size(); ++c) {
      Role& role = roles_[c];
      const bool errors_follow = c + 1 < roles_.size() && roles_[c + 1].kind == Role::error;
      if (is_open(role) && in_place && (!has_value || errors_follow)) {
        role.kind = Role::value;
        has_value = true;
      }
      in_place = in_place || role.kind == Role::centre || role.kind == Role::edge;
    }
  }

  void fill(Column& slot, std::size_t column) {
    if (slot)
      layout_.problem = "the column " + in_quotes(names_[column]) + " repeats " + in_quotes(names_[*slot]);
    slot = column;
  }

  /// A bare "low", "high" or "ex" belongs to the axis before it.
  AxisColumns& axis_for(const Role& role) {
    auto& axes = layout_.axes;
    auto found =
        std::find_if(axes.begin(), axes.end(), [&](const auto& a) { return same_axis(a.axis, role.axis); });
    const bool bare =
        role.axis.kind == AxisKind::unnamed && role.axis.name.size() < 2 && role.kind != Role::centre;
    if (found == axes.end() && bare && !axes.empty() && !axes.back().hi) --found;
    if (found == axes.end()) found = axes.insert(found, {role.axis});
    if (found->axis.unit.empty()) found->axis.unit = role.axis.unit;
    if (!role.axis.unit.empty() && gev_in(canonical(role.axis.unit)) != gev_in(canonical(found->axis.unit))) {
      layout_.problem = "the columns of " + in_quotes(found->axis.name) + " have different units";
    }
    if (axes.size() > limits::axes) layout_.problem = "there are too many axes";
    return *found;
  }

  /// As "ratio_err" does to "ratio", and "error_pp" to "value_pp".
  [[nodiscard]] bool belongs_to_ignored(const Role& error) const {
    if (layout_.ignored.empty()) return false;
    std::string stem = canonical(layout_.ignored.back());
    if (stem.starts_with("value") || stem.starts_with("yield")) stem.erase(0, 5);
    return stem.size() > 1 && !is_any(error.label, {"error", "stat", "sys", "total"}) &&
           contains(canonical(error.label), stem);
  }

  void check_error_unit(std::size_t column) {
    if (layout_.values.empty()) return;
    const std::string unit = canonical(split_unit(names_[column]).unit);
    const std::string value_unit = canonical(split_unit(layout_.values.back().heading).unit);
    if (contains(unit, "ev") && contains(unit, "mev") != contains(value_unit, "mev")) {
      layout_.problem = "the column " + in_quotes(names_[column]) + " has another unit than its value";
    }
  }

  void place_error(const Role& role, std::size_t column) {
    if (belongs_to_ignored(role)) {
      ignored_errors_.push_back(names_[column]);
      return;
    }
    check_error_unit(column);
    auto& errors = layout_.values.empty() ? early_errors_ : layout_.values.back().errors;
    const auto entry = error_of_label_.try_emplace(role.label, errors.size());
    if (entry.second) errors.push_back({role.label, {}, {}, role.percent});
    ErrorColumnPair& pair = errors[entry.first->second];
    if (role.side != Role::upper) fill(pair.down, column);
    if (role.side != Role::lower) fill(pair.up, column);
  }

  void place(std::size_t column) {
    const Role& role = roles_[column];
    if (role.kind == Role::unknown) layout_.ignored.push_back(names_[column]);
    if (role.kind == Role::error) place_error(role, column);
    if (role.kind == Role::value) {
      if (!layout_.values.empty()) error_of_label_.clear();
      layout_.values.push_back({names_[column], column, std::exchange(early_errors_, {})});
    }
    if (role.kind == Role::centre) fill(axis_for(role).centre, column);
    if (role.kind == Role::edge)
      fill(role.side == Role::lower ? axis_for(role).lo : axis_for(role).hi, column);
    if (role.kind == Role::half_width || role.kind == Role::width) {
      AxisColumns& axis = axis_for(role);
      if (role.side != Role::upper) fill(axis.below, column);
      if (role.side != Role::lower) fill(axis.above, column);
      axis.share = role.kind == Role::width ? 0.5 : 1;
    }
  }

  const std::vector<std::string>& names_;
  std::vector<Role> roles_;
  Layout layout_;
  std::vector<std::string> ignored_errors_;
  std::vector<ErrorColumnPair> early_errors_;  ///< that stand before the first value
  std::map<std::string, std::size_t> error_of_label_;
};

}  // namespace

Layout layout_of_names(const std::vector<std::string>& names) { return Arrangement(names).run(); }

}  // namespace rapidiff::data
