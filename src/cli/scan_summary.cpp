#include "cli/scan_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "cli/scan_labels.hpp"
#include "rapidiff/data/text.hpp"

namespace rapidiff::cli {
namespace {

// These keep the summary of any scan to a few screens.
constexpr std::size_t most_points = 30;
constexpr std::size_t most_parameters = 24;
constexpr std::size_t most_other_minima = 16;
constexpr std::size_t most_causes = 8;
constexpr std::size_t most_converged_fits = 4;
constexpr std::size_t most_map_columns = 11;

using Positions = std::vector<std::size_t>;

std::string left_out(std::size_t shown, std::size_t all, const std::string& what) {
  if (shown >= all) return {};
  return fmt::format("  Shown are {} of {} {}; 'rapidiff export' has them all.\n", shown, all, what);
}

std::string fixed_or_dash(double number, int decimals) {
  return std::isnan(number) ? "-" : fmt::format("{:.{}f}", number, decimals);
}

std::string estimate_cell(double value, double error) {
  if (std::isnan(value)) return "-";
  if (error > 0) return significant(value, 5) + " +- " + significant(error, 2);
  return fmt::format("{:.5g} ({})", value, error == 0 ? "fixed" : "no error");
}

/// The positions of the `count` lowest figures, in their own order.
Positions lowest(std::vector<double> figures, std::size_t count) {
  for (double& figure : figures) figure = -figure;
  return heaviest(figures, count);
}

/// At most `count` of the positions below `size`, evenly spaced but for the one that `wanted` replaces.
Positions evenly_spaced(std::size_t size, std::size_t count, std::size_t wanted) {
  Positions positions(std::min(size, count));
  const std::size_t steps = std::max<std::size_t>(positions.size() - 1, 1);
  for (std::size_t k = 0; k < positions.size(); ++k) positions[k] = (k * (size - 1) + steps / 2) / steps;
  *std::ranges::min_element(
      positions, {}, [&](std::size_t k) { return std::max(k, wanted) - std::min(k, wanted); }) = wanted;
  return positions;
}

class ScanSummary {
 public:
  explicit ScanSummary(const job::Results& results)
      : scan_(results),
        labels_(scan_),
        best_(lowest(scan_.chi2, 1).front()),
        parameter_count_(std::min(scan_.parameters.size(), most_parameters)) {
    for (std::size_t k = 0; k < scan_.shape.size(); ++k) {
      if (scan_.shape[k] > 1) varied_.push_back(k);
    }
    listed_ = varied_.size() > 1 ? lowest(scan_.chi2, most_points)
                                 : evenly_spaced(scan_.size(), most_points, best_);
  }

  [[nodiscard]] std::string text() const {
    return fmt::format("Scan of {} point{}\n", scan_.size(), scan_.size() == 1 ? "" : "s") +
           labels_.legend() + goodness() + best_point() + chi2_map() + failures() + parameters() +
           other_minima() + convergence();
  }

 private:
  [[nodiscard]] std::string point_blocks(const std::vector<TextRow>& rows,
                                         std::size_t further_labels = 0) const {
    return text_blocks(rows, ">", 1 + scan_.shape.size() + further_labels);
  }

  [[nodiscard]] std::string goodness() const {
    std::vector<TextRow> rows = {labels_.headings()};
    rows[0].insert(rows[0].end(), {"chi2", "ndf", "AIC", "next minimum"});
    const std::vector<std::size_t> comparable = scan_.comparable_points();
    if (!comparable.empty()) rows[0].emplace_back("data");
    for (const std::size_t n : listed_) {
      TextRow& row = rows.emplace_back(labels_.cells(n));
      const double next = scan_.next_minimum[n];
      row.insert(row.end(), {scan_.has_failed(n) ? "failed" : fixed_or_dash(scan_.chi2[n], 2),
                             fixed_or_dash(scan_.ndf[n], 0), fixed_or_dash(scan_.aic[n], 2),
                             std::isnan(next) ? "-" : fmt::format("{:+.2f}", next)});
      if (!comparable.empty())
        row.push_back(scan_.has_failed(n) ? "-" : fmt::format("as at {}", comparable[n]));
    }
    return '\n' + point_blocks(rows) +
           left_out(listed_.size(), scan_.size(),
                    varied_.size() > 1 ? "points, those of lowest chi2" : "points, evenly spaced");
  }

  [[nodiscard]] std::string best_point() const {
    if (scan_.has_failed(best_) || scan_.size() == 1) return {};
    std::string text = fmt::format("\n  Lowest chi2: {:.2f} for ndf = {}, at {}\n", scan_.chi2[best_],
                                   scan_.ndf[best_], labels_.describe(best_));
    if (const std::size_t n = lowest(scan_.aic, 1).front(); n != best_)
      text += fmt::format("  Lowest AIC: {:.2f}, at {}\n", scan_.aic[n], labels_.describe(n));
    if (!scan_.converged.empty())
      text +=
          "  chi2 changes with M through the solver's error alone; the result is the converged fit below.\n";
    if (!scan_.comparable_points().empty()) {
      text +=
          "  Points with other 'data' differ in bins, errors or priors, so their chi2 and AIC are not "
          "comparable.\n";
    }
    return text;
  }

  [[nodiscard]] std::string chi2_map() const {
    if (varied_.size() != 2) return {};
    const std::size_t height = scan_.shape[varied_[0]];
    const std::size_t width = scan_.shape[varied_[1]];
    const Positions columns = evenly_spaced(width, most_map_columns, best_ % width);
    std::vector<TextRow> rows = {{labels_.key(varied_[0]) + " \\ " + labels_.key(varied_[1])}};
    for (const std::size_t column : columns) rows[0].push_back(labels_.value(column, varied_[1]) + ' ');
    for (const std::size_t line : evenly_spaced(height, most_points, best_ / width)) {
      TextRow& row = rows.emplace_back(TextRow{labels_.value(line * width, varied_[0])});
      for (const std::size_t column : columns) {
        const std::size_t n = line * width + column;
        row.push_back(scan_.has_failed(n) ? "failed "
                                          : fixed_or_dash(scan_.chi2[n], 2) + (n == best_ ? '*' : ' '));
      }
    }
    return "\nMap of chi2, with * at the lowest\n" + text_blocks(rows, ">", 1) +
           left_out((rows.size() - 1) * columns.size(), scan_.size(), "points");
  }

  [[nodiscard]] std::string failures() const {
    std::map<std::string, std::vector<std::string>> points_of;
    std::string text;
    for (std::size_t n = 0; n < scan_.size(); ++n) {
      if (scan_.has_failed(n)) points_of[scan_.failures[n]].push_back(labels_.describe(n));
    }
    std::set<std::string> seen;
    for (const std::string& cause : scan_.failures) {
      if (!cause.empty() && seen.size() < most_causes && seen.insert(cause).second)
        text += fmt::format("  {}:\n    {}\n", short_list(points_of[cause], 3), single_line(cause));
    }
    if (text.empty()) return {};
    const auto count =
        std::ranges::count_if(scan_.failures, [](const auto& cause) { return !cause.empty(); });
    return fmt::format("\n{} point{} failed\n", count, count == 1 ? "" : "s") + text +
           left_out(seen.size(), points_of.size(), "causes");
  }

  [[nodiscard]] std::string parameters() const {
    std::vector<TextRow> rows = {labels_.headings()};
    for (std::size_t q = 0; q < parameter_count_; ++q) rows[0].push_back(labels_.parameter(q));
    bool lacks_error = false;
    for (const std::size_t n : listed_) {
      if (scan_.has_failed(n)) continue;
      TextRow& row = rows.emplace_back(labels_.cells(n));
      for (std::size_t q = 0; q < parameter_count_; ++q) {
        row.push_back(estimate_cell(scan_.value[n][q], scan_.error[n][q]));
        lacks_error = lacks_error || row.back().ends_with("(no error)");
      }
    }
    if (parameter_count_ == 0 || rows.size() == 1) return {};
    const std::string of = labels_.collision().empty() ? "" : " of " + single_line(labels_.collision());
    return fmt::format("\nParameters{}\n", of) + point_blocks(rows) +
           (lacks_error ? "  (no error): at a bound, or not determined by the data.\n" : "") +
           left_out(parameter_count_, scan_.parameters.size(), "parameters");
  }

  [[nodiscard]] std::string other_minima() const {
    std::vector<double> distances;
    for (const ScanView::Minimum& minimum : scan_.minima)
      distances.push_back(std::ranges::binary_search(listed_, minimum.point) ? minimum.delta_chi2 : NAN);
    Positions shown = lowest(distances, most_other_minima);
    std::erase_if(shown, [&](std::size_t m) { return std::isnan(distances[m]); });
    if (shown.empty()) return {};
    std::vector<TextRow> rows = {labels_.headings()};
    rows[0].emplace_back("delta chi2");
    for (const std::size_t m : shown)
      rows.emplace_back(labels_.cells(scan_.minima[m].point)).push_back(fmt::format("{:+.2f}", distances[m]));
    std::size_t columns = 0;
    for (std::size_t q = 0; q < parameter_count_; ++q) {
      const auto lacks_it = [&](std::size_t m) { return std::isnan(scan_.minima[m].values[q]); };
      if (std::ranges::all_of(shown, lacks_it)) continue;
      ++columns;
      rows[0].push_back(labels_.parameter(q));
      for (std::size_t r = 0; r < shown.size(); ++r)
        rows[r + 1].push_back(lacks_it(shown[r]) ? "-" : significant(scan_.minima[shown[r]].values[q], 4));
    }
    return "\nOther minima\n" + point_blocks(rows, columns > 0 ? 1 : 0) +
           left_out(shown.size(), scan_.minima.size(),
                    "other minima, the nearest in chi2 at the points above");
  }

  [[nodiscard]] std::string converged_fit(std::size_t number) const {
    const ScanView::ConvergedFit& fit = scan_.converged[number];
    const std::size_t highest = fit.points.back();
    std::string text =
        scan_.converged.size() == 1 ? "\nConverged fit" : fmt::format("\nConverged fit {}", number);
    for (const std::size_t k : varied_) {
      if (k != scan_.key_of_M) text += fmt::format(", {} = {}", labels_.key(k), labels_.value(highest, k));
    }
    if (std::isnan(fit.chi2)) return text + ": it failed, so nothing is known of the convergence in M\n";
    const std::string M = "M = " + labels_.value(highest, scan_.key_of_M);
    std::vector<TextRow> rows = {{"parameter", "converged", "|deviation| <= 0.1", "deviation at " + M}};
    for (std::size_t q = 0; q < parameter_count_; ++q) {
      if (std::isnan(fit.value[q]) || fit.error[q] == 0) continue;
      const double deviation = scan_.deviation[highest][q];
      std::string off = scan_.has_failed(highest) ? "failed" : "differs, with no error";
      if (std::isfinite(deviation)) off = fmt::format("{:+.2f}", deviation);
      rows.push_back({labels_.parameter(q), estimate_cell(fit.value[q], fit.error[q]),
                      std::isnan(fit.from_M[q]) ? "not by " + M : fmt::format("from M = {}", fit.from_M[q]),
                      off});
    }
    return text + fmt::format(": chi2 = {:.2f}, by the method 'elements'\n", fit.chi2) +
           (rows.size() > 1 ? text_table(rows, "<><>") : "") +
           left_out(parameter_count_, scan_.parameters.size(), "parameters");
  }

  [[nodiscard]] std::string convergence() const {
    const std::size_t shown = std::min(scan_.converged.size(), most_converged_fits);
    std::string text;
    for (std::size_t number = 0; number < shown; ++number) text += converged_fit(number);
    if (shown > 0) text += "  deviation = (value - converged value) / converged error.\n";
    return text + left_out(shown, scan_.converged.size(), "converged fits");
  }

  ScanView scan_;
  ScanLabels labels_;
  std::size_t best_;             ///< the point of lowest chi2
  std::size_t parameter_count_;  ///< that the tables show
  Positions varied_;             ///< the keys that have several values
  Positions listed_;             ///< the points that the tables show, in order
};

}  // namespace

std::string scan_summary(const job::Results& results) { return ScanSummary(results).text(); }

}  // namespace rapidiff::cli
