#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "job/config/keys.hpp"
#include "job/measurements/data_set.hpp"
#include "rapidiff/data/checks.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::job {
namespace {

using data::AxisKind;
using physics::Interval;

/// Where the bins get one coordinate from: an axis of the table, else one slice for all rows.
struct Coordinate {
  std::string key;
  std::optional<Interval> given;  ///< by the config
  std::optional<Interval> claimed;
  std::optional<std::size_t> axis{};

  [[nodiscard]] std::optional<Interval> of(const data::Row& row) const {
    return axis ? row.bins[*axis] : given ? given : claimed;
  }

  /// A bin passes a cut where all of it lies inside. The slack forgives edges that were converted from MeV.
  [[nodiscard]] bool passes(const data::Row& row) const {
    if (!axis || !given) return true;
    const Interval& bin = row.bins[*axis];
    const double slack = 1e-9 * (1 + std::abs(bin.lo) + std::abs(bin.hi));
    return bin.lo >= given->lo - slack && bin.hi <= given->hi + slack;
  }
};

struct Coordinates {
  Coordinate rapidity;
  Coordinate pT;
};

bool is_constant_axis(const data::Table& table, std::size_t axis) {
  return std::all_of(table.rows.begin(), table.rows.end(),
                     [&](const data::Row& row) { return row.bins[axis] == table.rows.front().bins[axis]; });
}

/// An axis that the file does not name is pT for a spectrum in pT. Of two, the rapidity is the first.
void assign_unnamed_axes(const data::Table& table, const DataConfig& config, Coordinates& at) {
  std::vector<std::size_t> unnamed;
  for (std::size_t axis = 0; axis < table.axes.size(); ++axis) {
    if (table.axes[axis].kind == AxisKind::unnamed) unnamed.push_back(axis);
  }
  if (!unnamed.empty() && !at.pT.axis && physics::is_per_pT(config.observable)) {
    at.pT.axis = unnamed.back();
    unnamed.pop_back();
  }
  if (!unnamed.empty() && !at.rapidity.axis) at.rapidity.axis = unnamed.front();
}

Coordinates find_axes(const data::Table& table, const DataConfig& config) {
  const bool eta = physics::uses_eta(config.observable);
  const std::string observable = observable_name(config.observable);
  Coordinates at{{eta ? "eta" : "y", eta ? config.eta : config.y, eta ? table.claims.eta : table.claims.y},
                 {"pT", config.pT, table.claims.pT}};
  if (eta ? config.y : config.eta) {
    refuse(config, fmt::format("has the observable {}, so its cut or slice must be in '{}'", observable,
                               at.rapidity.key));
  }
  for (std::size_t axis = 0; axis < table.axes.size(); ++axis) {
    if (table.axes[axis].kind == (eta ? AxisKind::eta : AxisKind::y)) at.rapidity.axis = axis;
    if (table.axes[axis].kind == AxisKind::pT) at.pT.axis = axis;
  }
  assign_unnamed_axes(table, config, at);
  for (std::size_t axis = 0; axis < table.axes.size(); ++axis) {
    const bool used = axis == at.rapidity.axis || axis == at.pT.axis;
    const bool other_rapidity = table.axes[axis].kind == (eta ? AxisKind::y : AxisKind::eta);
    if (other_rapidity || (!used && !is_constant_axis(table, axis))) {
      refuse(config, fmt::format("has the observable {}, but {}:{} has the axis {}; change 'observable' or "
                                 "'table', or name the axis in 'columns'",
                                 observable, table.file, table.line, in_quotes(table.axes[axis].name)));
    }
  }
  return at;
}

void require_slices(const data::Table& table, const DataConfig& config, const Coordinates& at) {
  const data::Row& row = table.rows.front();
  const bool per_pT = physics::is_per_pT(config.observable);
  const std::string observable = observable_name(config.observable);
  if (!per_pT && at.pT.axis && !at.rapidity.axis && table.rows.size() > 1) {
    refuse(config, fmt::format("has the observable {0}, but {1}:{2} is a spectrum in pT; is it d2N/d{3}/dpT?",
                               observable, table.file, table.line, at.rapidity.key));
  }
  if (!at.rapidity.of(row)) {
    refuse(config, fmt::format("needs the slice in {0} that it was measured in, as {1} has no such axis; add "
                               "'{0}: [lo, hi]'",
                               at.rapidity.key, table.file));
  }
  if (per_pT && !(at.pT.of(row) && at.pT.of(row)->hi < 1e100)) {
    refuse(config,
           fmt::format("has the observable {}, but {} has no pT axis; change 'observable', or add the "
                       "slice 'pT: [lo, hi]'",
                       observable, table.file));
  }
  if (config.invariant && !per_pT) {
    refuse(config, "is 'invariant', which applies to spectra in pT only, not to " + observable);
  }
}

/// Whether the config gives one half of the symmetric slice that the file states.
bool is_half_slice(const Coordinate& at) {
  return !at.axis && at.given && at.given->lo == 0 && at.claimed == Interval{-at.given->hi, at.given->hi};
}

physics::Orientation orientation_of(const data::Table& table, const DataConfig& config,
                                    const Coordinate& at) {
  const bool absolute = at.axis ? table.axes[*at.axis].absolute : table.claims.absolute_slice;
  if (config.both_sides.value_or(absolute || is_half_slice(at))) return physics::Orientation::both;
  return config.mirror ? physics::Orientation::mirrored : physics::Orientation::forward;
}

physics::Bin make_bin(const data::Table& table, const data::Row& row, const DataConfig& config,
                      const Coordinates& at) {
  physics::Bin bin{.observable = config.observable,
                   .rapidity = *at.rapidity.of(row),
                   .species = config.species,
                   .y_shift = config.y_shift,
                   .orientation = orientation_of(table, config, at.rapidity)};
  if (const std::optional<Interval> pT = at.pT.of(row)) bin.pT = {pT->lo, std::min(pT->hi, bin.pT.hi)};
  const auto fault = [&](const std::string& cause) {
    throw data::InputError(fmt::format("{}:{}: a bin of data set '{}' ({}) {}", table.file, row.line,
                                       config.name, config.where, cause));
  };
  if (!(std::abs(bin.rapidity.lo) <= 100 && std::abs(bin.rapidity.hi) <= 100)) {
    fault(fmt::format("reaches beyond |{}| = 100; check the columns and the slice", at.rapidity.key));
  }
  if (bin.pT.lo < 0) fault("has a negative pT; check the columns and 'observable'");
  if (!physics::is_per_pT(config.observable) && bin.pT.width() == 0) {
    fault("is integrated over a range of pT that has no width; check 'pT' and 'observable'");
  }
  if (config.invariant && bin.pT.hi == 0) fault("is an invariant yield at pT = 0; cut it with 'pT'");
  if (config.invariant) bin.factor = 1 / (2 * std::numbers::pi * bin.pT.centre());
  return bin;
}

[[noreturn]] void refuse_empty(const data::Table& table, const DataConfig& config, const Coordinates& at) {
  std::string spans;
  for (const Coordinate* coordinate : {&at.rapidity, &at.pT}) {
    if (!coordinate->axis) continue;
    Interval span = *coordinate->of(table.rows.front());
    for (const data::Row& row : table.rows) {
      span = {std::min(span.lo, coordinate->of(row)->lo), std::max(span.hi, coordinate->of(row)->hi)};
    }
    spans +=
        fmt::format("{}{} from {} to {}", spans.empty() ? "" : " and ", coordinate->key, span.lo, span.hi);
  }
  refuse(config, fmt::format("has no bins left after its cuts, which keep whole bins only; {} covers {}",
                             table.file, spans));
}

void warn_of_doubts(const data::Table& table, const DataConfig& config, const Coordinates& at,
                    const Selection& selection, double sqrt_s, const Warn& warn) {
  const std::string set = fmt::format("{}: data set '{}'", config.where, config.name);
  for (const Coordinate* coordinate : {&at.rapidity, &at.pT}) {
    if (coordinate->axis || !coordinate->given || !coordinate->claimed) continue;
    const Interval given = *coordinate->given;
    const Interval claimed = *coordinate->claimed;
    if (given == claimed || is_half_slice(*coordinate)) continue;
    warn(fmt::format("{} has the slice {} = [{}, {}], but its file says [{}, {}]", set, coordinate->key,
                     given.lo, given.hi, claimed.lo, claimed.hi));
  }
  if (config.mirror && selection.bins.front().orientation == physics::Orientation::both)
    warn(set + fmt::format(" is the mean of +{0} and -{0}, so 'mirror' has no effect", at.rapidity.key));
  if (config.fit && at.rapidity.axis) {
    std::vector<data::Row> kept;
    kept.reserve(selection.rows.size());
    for (const std::size_t row : selection.rows) kept.push_back(table.rows[row]);
    if (data::is_mirrored(kept, *at.rapidity.axis)) {
      warn(fmt::format(
          "{0}: the points at +{1} and -{1} are copies of each other, and so count twice; keep one "
          "side with '{1}: [0, .inf]', and for an uneven model add 'both_sides: true'",
          set, at.rapidity.key));
    }
  }
  if (std::any_of(selection.bins.begin(), selection.bins.end(),
                  [&](const physics::Bin& bin) { return bin.pT.lo >= sqrt_s / 2; })) {
    warn(fmt::format("{} has bins above pT = sqrt_s/2 = {} GeV, where the model is zero; check the units",
                     set, sqrt_s / 2));
  }
}

}  // namespace

void refuse(const DataConfig& config, const std::string& cause) {
  throw data::InputError(fmt::format("{}: data set '{}' {}", config.where, config.name, cause));
}

Selection select_bins(const data::Table& table, const DataConfig& config, double sqrt_s, const Warn& warn) {
  if (table.rows.empty())
    refuse(config, fmt::format("has no bins, as {} holds no row with a value", table.file));
  const Coordinates at = find_axes(table, config);
  require_slices(table, config, at);
  Selection selection;
  for (std::size_t index = 0; index < table.rows.size(); ++index) {
    const data::Row& row = table.rows[index];
    if (!at.rapidity.passes(row) || !at.pT.passes(row)) continue;
    selection.rows.push_back(index);
    selection.bins.push_back(make_bin(table, row, config, at));
  }
  if (selection.rows.empty()) refuse_empty(table, config, at);
  warn_of_doubts(table, config, at, selection, sqrt_s, warn);
  return selection;
}

}  // namespace rapidiff::job
