#include "job/output/curves.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "job/config/keys.hpp"
#include "job/parameters/relevance.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::job {
namespace {

using physics::Bin;
using physics::Interval;
using physics::Observable;

constexpr std::size_t most_slices = 40;  ///< more curves than this make no readable figure
constexpr std::size_t slice_points = 41;

/// On the axis of `frame`.
Interval rapidity_range(const Job& job, std::size_t collision, const Bin& frame) {
  const double edge = physics::beam_rapidity(job.config.collisions[collision].setup.sqrt_s) + 2;
  const Interval range = job.config.output.rapidity.value_or(
      Interval{std::floor(frame.y_shift - edge), std::ceil(frame.y_shift + edge)});
  return frame.orientation == physics::Orientation::mirrored ? Interval{-range.hi, -range.lo} : range;
}

Bin at_rapidity(Bin bin, double rapidity) {
  bin.rapidity = {rapidity, rapidity};
  return bin;
}

Bin at_pT(Bin bin, double pT, bool invariant) {
  bin.pT = {pT, pT};
  bin.factor = invariant ? 1 / (2 * std::numbers::pi * pT) : 1;
  return bin;
}

/// One bin of the set for each distinct interval of one coordinate, in ascending order.
std::vector<Bin> distinct_slices(const DataSet& set, Interval Bin::*coordinate) {
  std::map<std::pair<double, double>, Bin> sorted;
  for (const Bin& bin : set.bins) sorted.try_emplace({(bin.*coordinate).lo, (bin.*coordinate).hi}, bin);
  std::vector<Bin> slices;
  slices.reserve(sorted.size());
  for (const auto& entry : sorted) slices.push_back(entry.second);
  return slices;
}

/// The span of a set's bins in pT, kept clear of zero for the sake of logarithmic axes.
Interval pT_span(const DataSet& set) {
  Interval span = set.bins.front().pT;
  for (const Bin& bin : set.bins) span = {std::min(span.lo, bin.pT.lo), std::max(span.hi, bin.pT.hi)};
  return {std::max(span.lo, std::min(0.02, span.hi / 100)), span.hi};
}

ArrayAxis pT_axis(const DataSet& set, std::size_t points) {
  return {"pT", logarithmic_grid(pT_span(set), points), {"GeV", "Transverse momentum"}};
}

ArrayAxis rapidity_axis(Interval range, std::size_t points) {
  return {"rapidity", linear_grid(range, points), {"1", "eta or y, as the observable says"}};
}

void add_pT_curve(const DataSet& set, const std::string& group, std::size_t points, Curves& all) {
  const ArrayAxis pT = pT_axis(set, points);
  Curve curve{group, "model", {yield_units(set.bins.front()), "The model in the data's slice"}, {pT}, {}};
  for (const double x : pT.points) curve.bins.push_back(at_pT(set.bins.front(), x, set.config.invariant));
  all.curves.push_back(std::move(curve));
}

void add_rapidity_curves(const std::vector<Bin>& slices, const std::string& group, const ArrayAxis& rapidity,
                         Curves& all) {
  Curve curve{group, "model", {yield_units(slices.front()), "The model in the data's slice"}, {rapidity}, {}};
  ArrayAxis lower_edge{"pT_lo", {}, {"GeV", "Lower edge in pT of each curve"}};
  std::vector<double> edges;
  for (const Bin& slice : slices) {
    lower_edge.points.push_back(slice.pT.lo);
    edges.insert(edges.end(), {slice.pT.lo, slice.pT.hi});
    for (const double x : rapidity.points) curve.bins.push_back(at_rapidity(slice, x));
  }
  if (slices.size() > 1) {
    curve.shape = {lower_edge, rapidity};
    curve.meaning.description = "The model in each of the data's slices in pT";
    put_array(all.axes, group + "/pT_slices", edges, {slices.size(), 2},
              {"GeV", "Edges in pT of each curve"});
  }
  all.curves.push_back(std::move(curve));
}

void add_map(const DataSet& set, const std::string& group, const ArrayAxis& rapidity, Curves& all) {
  const ArrayAxis pT = pT_axis(set, slice_points / 2 + 1);
  Curve curve{group,
              "model",
              {yield_units(set.bins.front()), "The model, with one row for each pT"},
              {pT, rapidity},
              {}};
  for (const double p : pT.points) {
    for (const double x : rapidity.points)
      curve.bins.push_back(at_rapidity(at_pT(set.bins.front(), p, set.config.invariant), x));
  }
  all.curves.push_back(std::move(curve));
}

void add_data_curves(const DataSet& set, Interval range, std::size_t points, bool even, Curves& all) {
  const std::string group = "data/" + set.config.name;
  const std::vector<Bin> slices = distinct_slices(set, &Bin::pT);
  const std::vector<Bin> by_rapidity = distinct_slices(set, &Bin::rapidity);
  const bool per_pT = physics::is_per_pT(set.config.observable);
  if (slices.size() == 1)
    return add_rapidity_curves(slices, group + "/curve", rapidity_axis(range, points), all);
  if (by_rapidity.size() == 1 && per_pT) return add_pT_curve(set, group + "/curve", points, all);
  // One side of an even model is enough for data that have only one.
  even = (even && set.config.y_shift == 0) || set.bins.front().orientation == physics::Orientation::both;
  if (even && by_rapidity.front().rapidity.lo >= 0 && range.hi > 0) range.lo = std::max(range.lo, 0.0);
  const ArrayAxis rapidity = rapidity_axis(range, slice_points);
  if (slices.size() <= most_slices) add_rapidity_curves(slices, group + "/curves", rapidity, all);
  if (per_pT) add_map(set, group + "/map", rapidity, all);
}

}  // namespace

std::vector<double> linear_grid(Interval range, std::size_t points) {
  std::vector<double> grid(points);
  const auto last = static_cast<double>(points - 1);
  // In this form a symmetric range gives an exactly symmetric grid.
  for (std::size_t i = 0; i < points; ++i) grid[i] = (range.lo * (last - i) + range.hi * i) / last;
  return grid;
}

std::vector<double> logarithmic_grid(Interval range, std::size_t points) {
  std::vector<double> grid = linear_grid({std::log(range.lo), std::log(range.hi)}, points);
  for (double& x : grid) x = std::clamp(std::exp(x), range.lo, range.hi);
  return grid;
}

std::string yield_units(const Bin& bin) {
  if (!physics::is_per_pT(bin.observable)) return "1";
  return bin.factor == 1 ? "1/GeV" : "1/GeV^2";
}

std::vector<Spectrum> spectra_of(const Job& job, std::size_t collision) {
  const OutputConfig& output = job.config.output;
  const CollisionConfig& config = job.config.collisions[collision];
  const std::vector<double> rapidity =
      linear_grid(rapidity_range(job, collision, midrapidity_bin(config)), output.points);
  const double top = std::min(output.pT.hi, config.setup.sqrt_s / 2);
  std::vector<Spectrum> spectra = {{"dN_dy", "y", "1", rapidity, {}},
                                   {"dN_deta", "eta", "1", rapidity, {}},
                                   {"d2N_deta_dpT",
                                    "pT",
                                    "1/GeV",
                                    logarithmic_grid({std::min(output.pT.lo, top), top}, output.points),
                                    {}}};
  for (std::size_t i = 0; i < output.points; ++i) {
    spectra[0].bins.push_back(at_rapidity({Observable::dN_dy, {}}, rapidity[i]));
    spectra[1].bins.push_back(at_rapidity({Observable::dN_deta, {}}, rapidity[i]));
    spectra[2].bins.push_back(at_pT({Observable::d2N_deta_dpT, output.eta_slice}, spectra[2].axis[i], false));
  }
  for (Spectrum& spectrum : spectra) {
    for (Bin& bin : spectrum.bins) bin.y_shift = config.y_shift;
  }
  if (!has_pT_spectrum(config)) spectra.pop_back();
  std::erase_if(spectra, [&](const Spectrum& spectrum) {
    return !missing_parameters(config, {spectrum.bins.front()}).empty();
  });
  return spectra;
}

Curves curves_of(const Job& job, std::size_t collision) {
  Curves all;
  for (Spectrum& spectrum : spectra_of(job, collision)) {
    const Bin& bin = spectrum.bins.front();
    const bool per_pT = physics::is_per_pT(bin.observable);
    const std::string description = observable_name(bin.observable);
    const ArrayAxis axis{
        spectrum.axis_name, spectrum.axis, {per_pT ? "GeV" : "1", "The points of " + spectrum.name}};
    if (per_pT) all.axes.groups["spectra"] = {{"eta_lo", bin.rapidity.lo}, {"eta_hi", bin.rapidity.hi}};
    if (bin.observable == Observable::dN_deta) {
      all.curves.push_back({"",
                            "midrapidity",
                            {"1", "The model's dN/deta in |eta| < 0.5"},
                            {},
                            {midrapidity_bin(job.config.collisions[collision])}});
    }
    all.curves.push_back(
        {"spectra", spectrum.name, {spectrum.units, description}, {axis}, std::move(spectrum.bins)});
  }
  const bool even = has_even_yields(job.config.collisions[collision]);
  for (const DataSet& set : job.data[collision]) {
    add_data_curves(set, rapidity_range(job, collision, set.bins.front()), job.config.output.points, even,
                    all);
  }
  return all;
}

}  // namespace rapidiff::job
