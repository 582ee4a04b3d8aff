#include "rapidiff/data/checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "data/meaning/meaning.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {
namespace {

std::string observable_text(physics::Observable observable) {
  const std::string rapidity = physics::uses_eta(observable) ? "deta" : "dy";
  return physics::is_per_pT(observable) ? "d2N/" + rapidity + "/dpT" : "dN/" + rapidity;
}

/// Whether a heading that names no observable still rules out a yield: a flow coefficient, a ratio.
bool is_no_yield(const Table& table) {
  const std::string plain = canonical(table.quantity);
  return plain.starts_with("sig") || plain.starts_with("dsig") || plain.starts_with("d2sig") ||
         (plain.size() > 1 && plain[0] == 'v' && is_digit(plain[1])) ||
         contains_any(plain, {"ratio", "raa", "rcp"});
}

}  // namespace

std::vector<std::string> contradictions(const Table& table, physics::Observable observable, bool invariant,
                                        double sqrt_s, double scale) {
  std::vector<std::string> found;
  const auto say = [&](const std::string& text) {
    found.emplace_back(fault_at(table.file, table.line, text).what());
  };
  const Claims& claims = table.claims;
  const std::string heading = "the file's heading " + in_quotes(table.quantity);
  if (claims.observable && *claims.observable != observable) {
    say(heading + " means " + observable_text(*claims.observable) + ", but 'observable' is " +
        observable_text(observable));
  } else if (!claims.observable && is_no_yield(table)) {
    say(heading + " is no particle yield, but 'observable' is " + observable_text(observable));
  }
  if (claims.invariant && *claims.invariant != invariant) {
    say(invariant ? heading + " has no factor 1/(2 pi pT), but 'invariant' is true"
                  : "the file gives " + in_quotes(table.quantity) +
                        " as an invariant yield, which carries 1/(2 pi pT), but 'invariant' is false");
  } else if (!claims.invariant && claims.observable && physics::is_per_pT(*claims.observable)) {
    say(heading + " may carry only a part of 1/(2 pi pT); check 'invariant' and 'scale'");
  }
  if (claims.folded && scale == 1) {
    const std::string rapidity = physics::uses_eta(observable) ? "eta" : "y";
    say(fmt::format("{0} counts both sides: dN/d|{1}| is twice dN/d{1}; set 'scale' to 0.5", heading,
                    rapidity));
  }
  // One energy goes by several figures: 5020 and 5023, 62.4 and 63.
  const auto matches = [&](double energy) { return std::abs(energy - sqrt_s) <= 0.01 * sqrt_s; };
  if (!claims.sqrt_s.empty() && std::none_of(claims.sqrt_s.begin(), claims.sqrt_s.end(), matches)) {
    say(fmt::format("the file says sqrt(s) = {:g} GeV, but 'sqrt_s' is {:g}",
                    fmt::join(claims.sqrt_s, " or "), sqrt_s));
  }
  return found;
}

bool is_mirrored(const std::vector<Row>& rows, std::size_t axis) {
  const auto key_of = [&](const Row& row, bool mirror) {
    std::vector<double> key;
    for (std::size_t a = 0; a < row.bins.size(); ++a) {
      const auto bin =
          a == axis && mirror ? physics::Interval{-row.bins[a].hi, -row.bins[a].lo} : row.bins[a];
      key.insert(key.end(), {std::round(bin.lo * 1e6), std::round(bin.hi * 1e6)});
    }
    return key;
  };
  std::map<std::vector<double>, double> backward;
  for (const Row& row : rows) {
    if (row.bins.at(axis).centre() < 0) backward[key_of(row, true)] = row.value;
  }
  std::size_t pairs = 0;
  std::size_t copies = 0;
  for (const Row& row : rows) {
    const auto twin = backward.find(key_of(row, false));
    if (twin == backward.end()) continue;
    ++pairs;
    if (twin->second == row.value) ++copies;
  }
  // Rounded figures agree now and then by chance, but not in most pairs.
  return copies >= std::min<std::size_t>(pairs, 2) && 2 * copies > pairs;
}

std::vector<std::string> warnings_about(const Table& table) {
  std::vector<std::string> warnings = table.notes;
  for (std::size_t axis = 0; axis < table.axes.size(); ++axis) {
    const AxisKind kind = table.axes[axis].kind;
    if (kind == AxisKind::pT || kind == AxisKind::other || !is_mirrored(table.rows, axis)) continue;
    warnings.push_back(fmt::format(
        "{0}: the points at +{1} and -{1} are copies of each other, and would count twice in a fit",
        table.file, table.axes[axis].name));
  }
  return warnings;
}

}  // namespace rapidiff::data
