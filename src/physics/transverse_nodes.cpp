#include "physics/transverse_nodes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <tuple>

#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

/// Chooses panels in ln pT, where the spectra and y(eta, pT) have no singularity nearer than pi/2.
struct PanelPlanner {
  double mass;
  double top;
  double eta_reach;
  TransverseScales scales;

  /// Below this pT the integrands are linear, but for the cusp of the GFPS, where few particles are.
  [[nodiscard]] double linear_end() const {
    return std::min(2 * mass / std::cosh(std::min(eta_reach, 20.0)),
                    0.03 * std::sqrt(mass * scales.temperature)) /
           scales.fineness;
  }

  void append_log_panel(numerics::Rule& rule, double lo, double hi, int order) const {
    const auto next = std::upper_bound(scales.breaks.begin(), scales.breaks.end(), lo);
    if (next != scales.breaks.end() && *next < hi) {
      append_log_panel(rule, lo, *next, order);
      return append_log_panel(rule, *next, hi, order);
    }
    // Between breaks a spectrum may be any polynomial of degree 7.
    if (!scales.breaks.empty()) order = std::max(order, 5);
    const std::size_t first = rule.nodes.size();
    numerics::append_panel(rule, std::log(lo), std::log(hi), order);
    for (std::size_t i = first; i < rule.nodes.size(); ++i) {
      rule.nodes[i] = std::exp(rule.nodes[i]);
      rule.weights[i] *= rule.nodes[i];
    }
  }

  /// All pT, with an error that is small beside the whole integral.
  void append_whole(numerics::Rule& rule) const {
    double lo = std::min(linear_end(), top / 2);
    numerics::append_panel(rule, 0, lo, 6);
    const double thermal = std::sqrt(scales.temperature * (scales.temperature + mass));
    while (lo < top) {
      // A non-relativistic spectrum is Gaussian, which halves the distance to its singularities.
      double width = lo > 0.1 * thermal && lo < mass ? 1.2 : 1.7;
      if (lo > 100 * thermal) width = 2.2;
      width /= scales.fineness * std::max(1.0, scales.sharpness / 1.6);
      const double hi = std::log(top / lo) < 1.15 * width ? top : lo * std::exp(width);
      append_log_panel(rule, lo, hi, 8);
      lo = hi;
    }
  }

  /// A bound on the e-folds of the integrand over [lo, hi], where it is above 1e-6 of its peak.
  [[nodiscard]] double folds(double lo, double hi) const {
    const double span = std::log(hi / lo);
    const double thermal = (transverse_energy(hi, mass) - transverse_energy(lo, mass)) / scales.temperature;
    const double by_rapidity = 12 * mass * mass / (mass * mass + lo * lo);
    return scales.fineness *
           (std::min(thermal, 25 * span) + (std::max(4.0, 2 * scales.sharpness) + by_rapidity) * span);
  }

  /// Part of the spectrum, with an error that is small beside that part.
  void append_range(numerics::Rule& rule, double lo, double hi) const {
    // n Gauss points integrate exp(x) over this many e-folds to 3e-7.
    constexpr std::array<double, 6> folds_served{0.9, 2.1, 3.7, 5.6, 7.7, 10};
    if (lo < std::min(linear_end(), hi / 30)) {
      numerics::append_panel(rule, lo, std::min(linear_end(), hi / 30), 6);
      lo = std::min(linear_end(), hi / 30);
    }
    const double total = folds(lo, hi);
    if (total <= folds_served.back() || hi < lo * 1.001) {
      const auto order =
          3 + std::lower_bound(folds_served.begin(), folds_served.end(), total) - folds_served.begin();
      return append_log_panel(rule, lo, hi, static_cast<int>(order));
    }
    append_range(rule, lo, std::sqrt(lo * hi));
    append_range(rule, std::sqrt(lo * hi), hi);
  }

  void append_bin(numerics::Rule& rule, Interval pT, bool mean) const {
    const std::size_t first = rule.nodes.size();
    if (mean && pT.width() <= 1e-9 * pT.hi) {
      rule.nodes.push_back(pT.centre());
      rule.weights.push_back(pT.centre() <= top ? 1 : 0);
    } else if (pT.lo < std::min(pT.hi, top)) {
      append_range(rule, pT.lo, std::min(pT.hi, top));
      for (std::size_t i = first; mean && i < rule.nodes.size(); ++i) rule.weights[i] /= pT.width();
    }
  }
};

bool spans_all_pT(const Bin& bin, double sqrt_s) {
  return !is_per_pT(bin.observable) && bin.pT.lo <= 0 && bin.pT.hi >= sqrt_s / 2;
}

}  // namespace

bool looks_at_pT(const Bin& bin, double sqrt_s) {
  return uses_eta(bin.observable) || !spans_all_pT(bin, sqrt_s);
}

TransverseNodes::TransverseNodes(const SourceSpec& spec, const TransverseScales& scales)
    : runs_(spec.bins.size()) {
  const double sqrt_s = spec.setup.sqrt_s;
  const auto counts = [sqrt_s](const Bin& bin) { return bin.factor != 0 && looks_at_pT(bin, sqrt_s); };
  if (std::none_of(spec.bins.begin(), spec.bins.end(), counts)) return;
  PanelPlanner planner{spec.species.mass, sqrt_s / 2, 0, scales};
  for (const Bin& bin : spec.bins) {
    if (uses_eta(bin.observable))
      planner.eta_reach = std::max({planner.eta_reach, -bin.rapidity.lo, bin.rapidity.hi});
  }
  planner.append_whole(rule_);
  whole_ = {0, rule_.nodes.size()};

  std::map<std::tuple<double, double, bool>, Run> known;
  for (std::size_t i = 0; i < spec.bins.size(); ++i) {
    const Bin& bin = spec.bins[i];
    if (!counts(bin)) continue;
    if (spans_all_pT(bin, sqrt_s)) {
      runs_[i] = whole_;
      continue;
    }
    const bool mean = is_per_pT(bin.observable);
    const auto [entry, is_new] = known.try_emplace({bin.pT.lo, bin.pT.hi, mean}, Run{rule_.nodes.size()});
    if (is_new) {
      planner.append_bin(rule_, bin.pT, mean);
      entry->second.count = rule_.nodes.size() - entry->second.first;
    }
    runs_[i] = entry->second;
  }
}

}  // namespace rapidiff::physics
