#include <fmt/format.h>

#include <algorithm>

#include "cli/export/archive_columns.hpp"
#include "cli/export/export.hpp"
#include "cli/results_view.hpp"

namespace rapidiff::cli {
namespace {

struct ScatterAxis {
  std::string name;  ///< "eta", "y" or "pT"
  std::vector<double> lo, hi;
};

/// The axes and headings that a measurement and its model share.
struct ScatterFrame {
  std::vector<ScatterAxis> axes;
  std::string annotations;
};

std::string axis_label(const std::string& axis) {
  return axis == "pT" ? "$p_T$ [GeV]" : axis == "y" ? "$y$" : "$\\eta$";
}

std::string yield_label(std::string_view observable, bool invariant) {
  const char* rapidity = observable.find("eta") != observable.npos ? "\\eta" : "y";
  if (!observable.ends_with("dpT")) return fmt::format("$dN/d{}$", rapidity);
  return fmt::format("${}d^2N/d{}\\,dp_T$ [GeV$^{{-{}}}$]", invariant ? "1/(2\\pi p_T)\\," : "", rapidity,
                     invariant ? 2 : 1);
}

ScatterFrame frame_of(std::vector<ScatterAxis> axes, const std::string& value_label, double sqrt_s) {
  ScatterFrame frame{std::move(axes), fmt::format("SqrtS: {} GeV\n", sqrt_s)};
  // An axis with a single bin is the slice of the measurement.
  for (std::size_t a = frame.axes.size(); a-- > 0 && frame.axes.size() > 1;) {
    const ScatterAxis& axis = frame.axes[a];
    const auto is_constant = [](const std::vector<double>& edges) {
      return !edges.empty() && std::equal(edges.begin() + 1, edges.end(), edges.begin());
    };
    if (!is_constant(axis.lo) || !is_constant(axis.hi)) continue;
    frame.annotations +=
        fmt::format("{}: {} to {}\n", axis.name == "y" ? "Rapidity" : axis.name, axis.lo[0], axis.hi[0]);
    frame.axes.erase(frame.axes.begin() + static_cast<std::ptrdiff_t>(a));
  }
  for (std::size_t a = 0; a <= frame.axes.size(); ++a) {
    frame.annotations += fmt::format("{}Label: '{}'\n", "XYZ"[a],
                                     a < frame.axes.size() ? axis_label(frame.axes[a].name) : value_label);
  }
  return frame;
}

/// In the second version of the text format, whose annotations are YAML.
std::string scatter_text(const job::Results& results, const std::string& path, const ScatterFrame& frame,
                         const std::string& values_path, const std::string& errors_path) {
  const std::size_t rows = frame.axes[0].lo.size();
  const std::vector<double> values = sized_numbers(results, values_path, rows);
  const auto errors =
      job::has(results, errors_path) ? sized_numbers(results, errors_path, rows) : std::vector<double>(rows);
  const std::size_t dimension = frame.axes.size() + 1;
  std::string text = fmt::format("BEGIN YODA_SCATTER{0}D_V2 {1}\nPath: {1}\nType: Scatter{0}D\n{2}---\n#",
                                 dimension, path, frame.annotations);
  for (std::size_t a = 0; a < dimension; ++a) text += fmt::format(" {0}val\t {0}err-\t {0}err+\t", "xyz"[a]);
  text += '\n';
  for (std::size_t row = 0; row < rows; ++row) {
    for (const ScatterAxis& axis : frame.axes) {
      text += fmt::format("{0:.15g}\t{1:.15g}\t{1:.15g}\t", (axis.lo[row] + axis.hi[row]) / 2,
                          (axis.hi[row] - axis.lo[row]) / 2);
    }
    text += fmt::format("{0}\t{1}\t{1}\n", values[row], errors[row]);
  }
  return text + fmt::format("END YODA_SCATTER{}D_V2\n\n", dimension);
}

/// The model's errors do not cover a second minimum.
std::string rival_annotation(const job::Results& results, const std::string& collision) {
  const std::optional<double> distance = rival_distance(results, fit_of(results, collision));
  return distance ? fmt::format("SecondMinimumDeltaChi2: {:.2f}\n", *distance) : "";
}

/// Of a data set, or of a collision for its spectra.
std::string frame_annotations(const job::Results& results, const std::string& path) {
  std::string text;
  for (const auto& [attribute, name] : {std::pair("y_shift", "YShift"), std::pair("mirror", "Mirror"),
                                        std::pair("both_sides", "BothSides")}) {
    if (const double value = optional_number(results, path, attribute).value_or(0); value != 0)
      text += fmt::format("{}: {}\n", name, value);
  }
  return text;
}

std::string data_set_scatters(const job::Results& results, const std::string& collision,
                              const std::string& set, const std::string& path) {
  const ExportedBins bins = exported_bins(results, collision, set);
  std::vector<ScatterAxis> axes = {
      {bins.names[0].starts_with("eta") ? "eta" : "y", bins.edges[0], bins.edges[1]}};
  if (bins.edges.size() > 2) axes.push_back({"pT", bins.edges[2], bins.edges[3]});
  const std::string label = yield_label(job::text_attribute(results, set, "observable"),
                                        job::number_attribute(results, set, "invariant") != 0);
  ScatterFrame frame = frame_of(std::move(axes), label, job::number_attribute(results, collision, "sqrt_s"));
  frame.annotations += frame_annotations(results, set);
  const std::string measured = scatter_text(results, "/REF" + path, frame, set + "/value", set + "/error");
  frame.annotations += rival_annotation(results, collision);
  return measured + scatter_text(results, path, frame, set + "/model", set + "/model_error");
}

std::string spectrum_scatter(const job::Results& results, const std::string& collision,
                             const SpectrumNames& spectrum, const std::string& path) {
  const std::string group = collision + "/spectra";
  const std::string values = group + "/" + spectrum.name;
  if (!job::has(results, values)) return {};
  const std::vector<double>& points = job::numbers(results, group + "/" + spectrum.axis);
  ScatterFrame frame = frame_of({{spectrum.axis, points, points}}, yield_label(spectrum.observable, false),
                                job::number_attribute(results, collision, "sqrt_s"));
  if (frame.axes[0].name == "pT") {
    frame.annotations += fmt::format("eta: {} to {}\n", job::number_attribute(results, group, "eta_lo"),
                                     job::number_attribute(results, group, "eta_hi"));
  }
  frame.annotations += frame_annotations(results, collision) + rival_annotation(results, collision);
  return scatter_text(results, path, frame, values, values + "_error");
}

}  // namespace

std::string yoda_text(const job::Results& results) {
  std::string text;
  SafeNames collision_names;
  for (const std::string& collision : in_config_order(results, "/collisions")) {
    const std::string folder = fmt::format("/{}/", collision_names.claim(last_name(collision)));
    SafeNames names;
    for (const std::string& set : in_config_order(results, collision + "/data")) {
      text += data_set_scatters(results, collision, set, folder + names.claim(last_name(set)));
    }
    for (const SpectrumNames& spectrum : exported_spectra) {
      text += spectrum_scatter(results, collision, spectrum, folder + names.claim(spectrum.name));
    }
  }
  return text;
}

}  // namespace rapidiff::cli
